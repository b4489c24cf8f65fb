// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_KERNELS_BODY_H
#define NETMIMO_KERNELS_BODY_H

// The source of the kernels, included once per instruction set.

#include "netmimo-kernels.h"

#include "ns3/netmimo-eigen.h"

#include <cstring>

namespace ns3::netmimo
{

namespace
{

using Complex = Kernels::Complex;
using Eigen::Index;
using RealView = Eigen::Map<Eigen::MatrixXf>;
using ConstRealView = Eigen::Map<const Eigen::MatrixXf>;

/// Eigen multiplies real matrices twice as fast as complex ones, so products are taken on the
/// interleaved real and imaginary parts: Re(v^H h) is the dot product of v and h in that form,
/// and Im(v^H h) that of iv and h.
inline ConstRealView
AsReal(const Complex* data, Index rows, Index columns)
{
    return {reinterpret_cast<const float*>(data), 2 * rows, columns};
}

/// Write [V, iV].
inline void
CopyWithQuadrature(const Complex* v, Index stride, Index rows, Index columns, Complex* out)
{
    for (Index column = 0; column < columns; ++column)
    {
        for (Index row = 0; row < rows; ++row)
        {
            const Complex value = v[column * stride + row];
            out[column * rows + row] = value;
            out[(columns + column) * rows + row] = {-value.imag(), value.real()};
        }
    }
}

/// Blackman and Vigna's xoshiro128++; count is a multiple of the number of lanes.
inline void
DrawBits(GeneratorLanes& lanes, int32_t* out, size_t count)
{
    const auto rotate = [](uint32_t x, int bits) { return (x << bits) | (x >> (32 - bits)); };
    GeneratorLanes local = lanes; // Cannot alias out, which lets the compiler vectorise
    auto& s = local.words;
    for (size_t start = 0; start < count; start += GeneratorLanes::COUNT)
    {
#pragma GCC unroll 1
        for (size_t i = 0; i < GeneratorLanes::COUNT; ++i)
        {
            out[start + i] = static_cast<int32_t>(rotate(s[0][i] + s[3][i], 7) + s[0][i]);
            const uint32_t shifted = s[1][i] << 9;
            s[2][i] ^= s[0][i];
            s[3][i] ^= s[1][i];
            s[1][i] ^= s[2][i];
            s[0][i] ^= s[3][i];
            s[2][i] ^= shifted;
            s[3][i] = rotate(s[3][i], 11);
        }
    }
    lanes = local;
}

/// Box and Muller's method, which has no branch and so vectorises.
inline void
DrawGaussians(GeneratorLanes& lanes, Complex* out, size_t count)
{
    constexpr size_t batch = 64;
    constexpr float toUnit = 1.0F / 2147483648.0F;
    using Floats = Eigen::Array<float, batch, 1>;
    Eigen::Array<int32_t, batch, 2> bits;
    Eigen::Array<float, batch, 2> lastBatch;
    for (size_t done = 0; done < count; done += batch)
    {
        DrawBits(lanes, bits.data(), 2 * batch);
        const Floats signedUniform = bits.col(0).cast<float>();
        const Floats signedAngle = bits.col(1).cast<float>();
        // The half keeps the logarithm finite; abs() keeps its rounding near 1 out of sqrt().
        const Floats energy = ((signedUniform.abs() + 0.5F) * toUnit).log().abs();
        const Floats radius = energy.sqrt();

        // Half the angle needs no range reduction, and Taylor's series is good to 1e-7 on it.
        const Floats x = signedAngle * (toUnit * static_cast<float>(EIGEN_PI / 2));
        const Floats y = x.square();
        const Floats sine =
            x * (1 + y * (-1.0F / 6 +
                          y * (1.0F / 120 +
                               y * (-1.0F / 5040 + y * (1.0F / 362880 - y * (1.0F / 39916800))))));
        const Floats cosine =
            1 + y * (-1.0F / 2 +
                     y * (1.0F / 24 +
                          y * (-1.0F / 720 + y * (1.0F / 40320 + y * (-1.0F / 3628800 +
                                                                      y * (1.0F / 479001600))))));

        // All outputs are independent, so it does not matter which two form a complex number.
        const bool whole = count - done >= batch;
        float* const target = reinterpret_cast<float*>(out + done);
        Eigen::Map<Eigen::Array<float, batch, 2>> normals(whole ? target : lastBatch.data());
        normals.col(0) = radius * (1 - 2 * sine.square());
        normals.col(1) = radius * (2 * sine * cosine);
        if (!whole)
        {
            std::memcpy(target, lastBatch.data(), (count - done) * sizeof(Complex));
        }
    }
}

inline void
AddAmplitudes(const Complex* beams,
              size_t beamStride,
              const Complex* channels,
              size_t antennas,
              size_t beamCount,
              size_t users,
              Complex* work,
              float* amplitudes)
{
    CopyWithQuadrature(beams, beamStride, antennas, beamCount, work);
    RealView(amplitudes, 2 * beamCount, users).noalias() +=
        AsReal(work, antennas, 2 * beamCount).transpose() * AsReal(channels, antennas, users);
}

inline bool
PseudoInvert(const Complex* a,
             size_t rows,
             size_t columns,
             size_t beamCount,
             Complex* work,
             Complex* beams)
{
    // A column whose squared distance from the span of the others is d loses about 1e-7 / d of
    // its amplitude to rounding, so this keeps nulls below -80 dB.
    constexpr float leastSquaredDistance = 1e-3F;

    const Index n = columns;
    const Index served = beamCount;
    Complex* const withQuadrature = work;
    MatrixView gram(withQuadrature + 2 * rows * n, n, n);
    MatrixView weights(gram.data() + n * n, n, served);
    RealView parts(reinterpret_cast<float*>(weights.data() + n * n), 2 * n, n);

    CopyWithQuadrature(a, rows, rows, n, withQuadrature);
    const ConstRealView realBasis = AsReal(withQuadrature, rows, 2 * n);
    parts.noalias() = realBasis.transpose() * AsReal(a, rows, n);
    gram.real() = parts.topRows(n);
    gram.imag() = parts.bottomRows(n);

    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXcf>> cholesky(gram);
    if (cholesky.info() != Eigen::Success ||
        !(gram.diagonal().real().array().square() > leastSquaredDistance).all())
    {
        return false;
    }
    weights.setIdentity();
    cholesky.solveInPlace(weights);
    if (!(weights.diagonal().real().array() < 1 / leastSquaredDistance).all())
    {
        return false;
    }

    parts.topLeftCorner(n, served) = weights.real();
    parts.bottomLeftCorner(n, served) = weights.imag();
    RealView(reinterpret_cast<float*>(beams), 2 * rows, served).noalias() =
        realBasis * parts.leftCols(served);
    return true;
}

constexpr Kernels KERNELS{DrawGaussians, AddAmplitudes, PseudoInvert};

} // namespace

} // namespace ns3::netmimo

#endif // NETMIMO_KERNELS_BODY_H
