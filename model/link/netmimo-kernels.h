// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_KERNELS_H
#define NETMIMO_KERNELS_H

#include "ns3/netmimo-gaussian-source.h"
#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/// Lets the kernels draw from a source, whose state is no part of the public interface.
struct GeneratorAccess
{
    /// \return the state
    static GeneratorLanes& GetLanes(GaussianSource& source)
    {
        return source.m_lanes;
    }
};

struct SpanProblem;

/**
 * A column whose squared distance from the span of the others is d loses about 1e-7 / d of its
 * amplitude to rounding. Single precision so keeps nulls below -80 dB down to this distance.
 */
constexpr float LEAST_SQUARED_DISTANCE = 1e-3F;

/// Room for one complex number in each lane.
struct alignas(32) LaneMemory
{
    float numbers[16]; //!< Enough for the widest instruction set
};

/// Where some consecutive blocks of a transmission go.
struct BlockRange
{
    const uint32_t* users; //!< In the transmission's order
    SinrParts* parts;      //!< Of the first user on the first of them
    size_t stride;         //!< From one user to the next
    size_t blocks;         //!< Their number
};

/// Makes a cluster's beams where single precision cannot.
class SpanFallback
{
  public:
    virtual ~SpanFallback() = default;

    /// \return room for the estimates, column by column
    virtual std::complex<float>* Reserve(size_t rows, size_t columns) = 0;

    /// \param cluster its index in the transmission \return its unit beams for those estimates
    virtual const std::complex<float>* Precode(size_t cluster) = 0;
};

/// The matched distributions of one user's powers; see FastLinkEngine.
struct PowerLaw
{
    /// A shifted Gamma variable as floor + (centre + spread z)^3 for a normal z, after Wilson and
    /// Hilferty.
    struct Cube
    {
        float floor;    //!< The shift
        float centre;   //!< Of the root
        float spread;   //!< Of the root, for z of variance 1/2
        float coupling; //!< The part that varies in proportion to the signal
    };

    float amplitude;     //!< The mean of the signal's real part
    float realSpread;    //!< For z of variance 1/2
    float imagSpread;    //!< For z of variance 1/2
    float inverseSignal; //!< 1 / its mean power
    Cube intra;          //!< Intra-cluster
    Cube inter;          //!< Inter-cluster
    Cube contamination;  //!< From the users of its pilot
};

/**
 * The arithmetic in which a run spends its time, on plain column-major arrays.
 *
 * The same source is compiled for the baseline processor and for AVX2, so that one binary runs
 * everywhere and is fast where it can be.
 */
struct Kernels
{
    using Complex = std::complex<float>; //!< Element of channels and beams

    size_t lanes; //!< The numbers that one instruction works on

    /// Fill out with independent circular Gaussians of unit variance.
    void (*drawGaussians)(GeneratorLanes& lanes, Complex* out, size_t count);

    /**
     * Add what each user hears of each beam through one site.
     * \param beams antennas x beamCount, with columns beamStride apart
     * \param channels antennas x users
     * \param work room for antennas x 2 beamCount elements
     * \param amplitudes 2 beamCount x users: the real parts of v^H h, then the imaginary parts
     */
    void (*addAmplitudes)(const Complex* beams,
                          size_t beamStride,
                          const Complex* channels,
                          size_t antennas,
                          size_t beamCount,
                          size_t users,
                          Complex* work,
                          float* amplitudes);

    /**
     * The first beamCount columns of A (A^H A)^-1, by Cholesky.
     * \param a rows x columns, with columns of unit length
     * \param work room for 2 columns x (rows + 2 columns) elements
     * \param beams rows x beamCount
     * \return false, with beams unspecified, if A is too ill-conditioned for single precision
     */
    bool (*pseudoInvert)(const Complex* a,
                         size_t rows,
                         size_t columns,
                         size_t beamCount,
                         Complex* work,
                         Complex* beams);

    /// Simulate up to one block per lane. \param work room for problem.memory.end
    void (*simulateSpans)(const SpanProblem& problem,
                          GeneratorLanes& lanes,
                          LaneMemory* work,
                          SpanFallback& fallback,
                          const BlockRange& out);

    /// Draw any number of blocks for these users.
    void (*drawPowers)(const PowerLaw* laws,
                       size_t users,
                       GeneratorLanes& lanes,
                       const BlockRange& out);
};

/// \return the kernels that run on any processor
const Kernels& GetPortableKernels();

/// \return the AVX2 kernels, or null if the build has none; the processor is not checked
const Kernels* GetAvx2Kernels();

/// \return the fastest kernels that this processor runs
const Kernels& GetKernels();

} // namespace ns3::netmimo

#endif // NETMIMO_KERNELS_H
