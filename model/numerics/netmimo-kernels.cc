// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-kernels.h"

#include "netmimo-eigen.h"
#include "netmimo-hermitian-body.h"
#include "netmimo-lanes.h"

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

inline void
DrawGaussians(GeneratorLanes& lanes, Complex* out, size_t count)
{
    Generator random(lanes);
    Complexes batch[64];
    for (size_t done = 0; done < count; done += std::size(batch) * LANES)
    {
        const size_t wanted = std::min(count - done, std::size(batch) * LANES);
        random.Draw(batch, (wanted + LANES - 1) / LANES);
        // All outputs are independent, so it does not matter which two form a complex number.
        std::memcpy(static_cast<void*>(out + done), batch, wanted * sizeof *out);
    }
}

constexpr size_t TILE_VECTORS = 3; // With TILE_USERS, their sums fill all but four registers.
constexpr size_t TILE_USERS = 4;

/**
 * Add a tile of a product of real matrices, whose right factor is read where it lies.
 * \param left depth rows of TILE_VECTORS vectors, of which the first VECTORS count
 * \param right columns that are rightStride apart
 * \param rows of the tile that exist in the sum, whose columns are sumStride apart
 */
template <size_t VECTORS>
inline void
AddTile(const Floats* left,
        size_t depth,
        const float* right,
        size_t rightStride,
        size_t columns,
        size_t rows,
        float* sum,
        size_t sumStride)
{
    for (size_t first = 0; first < columns; first += TILE_USERS)
    {
        // Beyond the last column, that one is taken again and then left out.
        const float* from[TILE_USERS];
        for (size_t column = 0; column < TILE_USERS; ++column)
        {
            from[column] = right + std::min(first + column, columns - 1) * rightStride;
        }
        Floats sums[TILE_USERS * VECTORS]{};
        for (size_t step = 0; step < depth; ++step)
        {
#pragma GCC unroll 12
            for (size_t entry = 0; entry < TILE_USERS * VECTORS; ++entry)
            {
                sums[entry] +=
                    from[entry / VECTORS][step] * left[step * TILE_VECTORS + entry % VECTORS];
            }
        }
        Floats tile[TILE_USERS * VECTORS];
#pragma GCC unroll 12
        for (size_t entry = 0; entry < TILE_USERS * VECTORS; ++entry)
        {
            tile[entry] = sums[entry];
        }
        for (size_t column = 0; column < std::min(TILE_USERS, columns - first); ++column)
        {
            Eigen::Map<Eigen::ArrayXf>(sum + (first + column) * sumStride, rows) +=
                Eigen::Map<const Eigen::ArrayXf>(
                    reinterpret_cast<const float*>(tile + column * VECTORS),
                    rows);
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
    const ConstRealView left = AsReal(work, antennas, 2 * beamCount);
    const ConstRealView right = AsReal(channels, antennas, users);
    if (beamCount == 1)
    {
        // Two rows would leave most lanes of a tile empty.
        for (Index part = 0; part < 2; ++part)
        {
            Eigen::Map<Eigen::VectorXf, 0, Eigen::InnerStride<2>>(amplitudes + part, users)
                .noalias() += right.transpose() * left.col(part);
        }
        return;
    }
    // Eigen would first copy all channels, which costs as much as meeting a dozen beams.
    constexpr size_t mostDepth = 128;
    constexpr size_t height = TILE_VECTORS * LANES;
    Floats packed[mostDepth * TILE_VECTORS];
    for (size_t row = 0; row < 2 * beamCount; row += height)
    {
        const size_t rows = std::min(height, 2 * beamCount - row);
        for (size_t step = 0; step < 2 * antennas; step += mostDepth)
        {
            const size_t depth = std::min(mostDepth, 2 * antennas - step);
            RealView tile(reinterpret_cast<float*>(packed), height, depth);
            tile.setZero().topRows(rows) = left.block(step, row, depth, rows).transpose();
            const auto add = rows > 2 * LANES ? AddTile<3> : rows > LANES ? AddTile<2> : AddTile<1>;
            add(packed,
                depth,
                right.data() + step,
                2 * antennas,
                users,
                rows,
                amplitudes + row,
                2 * beamCount);
        }
    }
}

/// As SumProducts(), for the first VECTORS vectors of each part.
template <size_t VECTORS>
inline void
SumTileOfProducts(const float* vectors,
                  size_t width,
                  const float* weights,
                  size_t weightStride,
                  size_t terms,
                  float* sum,
                  size_t sumStride)
{
    // Four sums for each, so that none waits for another.
    Complexes byReal[VECTORS]{};
    Complexes byImaginary[VECTORS]{};
    for (size_t term = 0; term < terms; ++term)
    {
#pragma GCC unroll 2
        for (size_t tile = 0; tile < VECTORS; ++tile)
        {
            Complexes vector;
            std::memcpy(&vector.re, vectors + 2 * term * width + tile * LANES, sizeof(Floats));
            std::memcpy(&vector.im,
                        vectors + (2 * term + 1) * width + tile * LANES,
                        sizeof(Floats));
            AddScaled(byReal[tile], weights[term], vector);
            AddScaled(byImaginary[tile], weights[weightStride + term], vector);
        }
    }
#pragma GCC unroll 2
    for (size_t tile = 0; tile < VECTORS; ++tile)
    {
        const Complexes total{byReal[tile].re - byImaginary[tile].im,
                              byReal[tile].im + byImaginary[tile].re};
        std::memcpy(sum + tile * LANES, &total.re, sizeof(Floats));
        std::memcpy(sum + sumStride + tile * LANES, &total.im, sizeof(Floats));
    }
}

inline void
SumProducts(const float* vectors,
            size_t width,
            const float* weights,
            size_t weightStride,
            size_t terms,
            float* sum,
            size_t sumStride)
{
    size_t first = 0;
    for (; first + 2 * LANES <= width; first += 2 * LANES)
    {
        SumTileOfProducts<2>(vectors + first,
                             width,
                             weights,
                             weightStride,
                             terms,
                             sum + first,
                             sumStride);
    }
    if (first < width)
    {
        SumTileOfProducts<1>(vectors + first,
                             width,
                             weights,
                             weightStride,
                             terms,
                             sum + first,
                             sumStride);
    }
}

inline size_t
ListAbove(double limit, const double* values, size_t count, uint32_t* places)
{
    size_t found = 0;
    size_t first = 0;
#ifdef __AVX2__
    // One bit for each value, so that only those above the limit cost a branch.
    for (constexpr size_t bits = 64; first + WIDE_LANES <= count;)
    {
        const size_t start = first;
        uint64_t above = 0;
        for (; first + WIDE_LANES <= std::min(start + bits, count); first += WIDE_LANES)
        {
            const auto isAbove = BitCast<__m256d>(At(values + first) > limit);
            above |= static_cast<uint64_t>(_mm256_movemask_pd(isAbove)) << (first - start);
        }
        for (; above != 0; above &= above - 1)
        {
            places[found++] = start + __builtin_ctzll(above);
        }
    }
#endif
    for (; first < count; ++first)
    {
        places[found] = first;
        found += values[first] > limit ? 1 : 0;
    }
    return found;
}

inline bool
PseudoInvert(const Complex* a,
             size_t rows,
             size_t columns,
             size_t beamCount,
             Complex* work,
             Complex* beams)
{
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
        !(gram.diagonal().real().array().square() > LEAST_SQUARED_DISTANCE).all())
    {
        return false;
    }
    weights.setIdentity();
    cholesky.solveInPlace(weights);
    if (!(weights.diagonal().real().array() < 1 / LEAST_SQUARED_DISTANCE).all())
    {
        return false;
    }

    parts.topLeftCorner(n, served) = weights.real();
    parts.bottomLeftCorner(n, served) = weights.imag();
    RealView(reinterpret_cast<float*>(beams), 2 * rows, served).noalias() =
        realBasis * parts.leftCols(served);
    return true;
}

} // namespace

const Kernels BASELINE_KERNELS{LANES,
                               DrawGaussians,
                               AddAmplitudes,
                               PseudoInvert,
                               SumProducts,
                               AddScaledTerms,
                               DotTerms,
                               ListAbove,
                               Factorise,
                               Solve,
                               Multiply,
                               AddOuterProducts};

} // namespace ns3::netmimo
