// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_KERNELS_H
#define NETMIMO_KERNELS_H

#include <complex>
#include <cstddef>
#include <cstdint>

namespace ns3::netmimo
{

/// The state of sixteen xoshiro128++ generators that step together.
struct GeneratorLanes
{
    static constexpr size_t COUNT = 16; //!< Number of generators
    uint32_t words[4][COUNT];           //!< Each generator's four words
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
};

/// \return the kernels that run on any processor
const Kernels& GetPortableKernels();

/// \return the AVX2 kernels, or null if the build has none; the processor is not checked
const Kernels* GetAvx2Kernels();

/// \return the fastest kernels that this processor runs
const Kernels& GetKernels();

} // namespace ns3::netmimo

#endif // NETMIMO_KERNELS_H
