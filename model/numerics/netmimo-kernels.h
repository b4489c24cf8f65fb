// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_KERNELS_H
#define NETMIMO_KERNELS_H

#include "ns3/netmimo-gaussian-source.h"

namespace ns3::netmimo
{

/**
 * A column whose squared distance from the span of the others is d loses about 1e-7 / d of its
 * amplitude to rounding. Single precision so keeps nulls below -80 dB down to this distance.
 */
constexpr float LEAST_SQUARED_DISTANCE = 1e-3F;

/// A multiple of the lanes of every instruction set.
constexpr size_t VECTOR_WIDTH = 8;

/// \return the next multiple of VECTOR_WIDTH
constexpr size_t
Pad(size_t size)
{
    return (size + VECTOR_WIDTH - 1) / VECTOR_WIDTH * VECTOR_WIDTH;
}

/// Start to load numbers that are needed next. The processor does not foresee a jump between rows.
inline void
Prefetch(const double* numbers, size_t count)
{
    constexpr size_t perCacheLine = 8;
    for (size_t index = 0; index < count; index += perCacheLine)
    {
        __builtin_prefetch(numbers + index, 0, 2);
        asm volatile(""); // Or GCC takes the function to do nothing, and drops its calls.
    }
}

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

    /**
     * A weighted sum of complex vectors, all with their real and imaginary parts apart.
     * \param vectors for each term, width real parts and then as many imaginary ones
     * \param width a multiple of VECTOR_WIDTH
     * \param weights for each term its real part, and after weightStride its imaginary one
     * \param sum width real parts, and after sumStride the imaginary ones
     */
    void (*sumProducts)(const float* vectors,
                        size_t width,
                        const float* weights,
                        size_t weightStride,
                        size_t terms,
                        float* sum,
                        size_t sumStride);

    /// sum += weight * terms
    void (*addScaled)(double weight, const double* terms, size_t count, double* sum);

    /// \return the inner product
    double (*dot)(const double* a, const double* b, size_t count);

    /// Write the places of the values above a limit, in order. \param places room for count
    /// \return their number
    size_t (*listAbove)(double limit, const double* values, size_t count, uint32_t* places);

    /**
     * Cholesky's factorisation A = L L^H.
     * \param packed the real plus the imaginary part of the Hermitian A, which are symmetric and
     *        antisymmetric and so can be told apart again
     * \param stride from one of its columns to the next
     * \param factor Pad(size) by size real parts of L, then as many imaginary ones
     * \return false if A is not positive definite
     */
    bool (*factorise)(const double* packed, size_t size, ptrdiff_t stride, double* factor);

    /**
     * Replace x by A^-1 x, given A's factor.
     * \param x Pad(size) real parts, then as many imaginary ones; the padding is zero
     * \param halfway to stop at L^-1 x
     */
    void (*solve)(const double* factor, size_t size, double* x, bool halfway);

    /// y = A x for a packed A whose columns are a stride apart, with x and y as for solve()
    void (
        *multiply)(const double* packed, size_t size, ptrdiff_t stride, const double* x, double* y);

    /// Add weight * X X^H to the packed matrix. \param x columns of the form of solve()'s
    void (*addGram)(double weight, const double* x, size_t size, size_t columns, double* packed);
};

extern const Kernels BASELINE_KERNELS; //!< For any processor
extern const Kernels AVX2_KERNELS;     //!< Only if HasAvx2()

/// \return whether this processor runs the AVX2 kernels
inline bool
HasAvx2()
{
#if defined(__x86_64__) && defined(__GNUC__)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

/// \return the fastest kernels that this processor runs
inline const Kernels&
GetKernels()
{
    return HasAvx2() ? AVX2_KERNELS : BASELINE_KERNELS;
}

} // namespace ns3::netmimo

#endif // NETMIMO_KERNELS_H
