// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_ENGINE_KERNELS_H
#define NETMIMO_ENGINE_KERNELS_H

#include "../../numerics/netmimo-kernels.h"
#include "netmimo-sinr-digest.h"

namespace ns3::netmimo
{

struct SpanProblem;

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
struct FittedDistributions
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

/// The inner loops of the two link engines, compiled for each instruction set as Kernels are.
struct EngineKernels
{
    /// Simulate up to one block per lane. \param work room for problem.memory.end
    void (*simulateSpans)(const SpanProblem& problem,
                          GeneratorLanes& lanes,
                          LaneMemory* work,
                          SpanFallback& fallback,
                          const BlockRange& out);

    /// Draw any number of blocks for these users, as LinkEngine::DoDigest() does.
    void (*drawPowers)(const FittedDistributions* fits,
                       const uint32_t* users,
                       size_t count,
                       size_t blocks,
                       GeneratorLanes& lanes,
                       const SinrDigest& out);
};

extern const EngineKernels BASELINE_ENGINE_KERNELS; //!< For any processor
extern const EngineKernels AVX2_ENGINE_KERNELS;     //!< Only if HasAvx2()

/// \return the fastest of them that this processor runs
inline const EngineKernels&
GetEngineKernels()
{
    return HasAvx2() ? AVX2_ENGINE_KERNELS : BASELINE_ENGINE_KERNELS;
}

} // namespace ns3::netmimo

#endif // NETMIMO_ENGINE_KERNELS_H
