// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_HERMITIAN_BODY_H
#define NETMIMO_HERMITIAN_BODY_H

#include "netmimo-eigen.h"
#include "netmimo-lanes.h"

#include <utility>

namespace ns3::netmimo
{

// The kernels for Hermitian matrices in double precision. Included once per instruction set.

namespace
{

constexpr size_t WIDE_LANES = LANES / 2;
using Doubles = double __attribute__((vector_size(4 * LANES), may_alias, aligned(8)));

inline Doubles&
At(double* place)
{
    return *reinterpret_cast<Doubles*>(place);
}

inline const Doubles&
At(const double* place)
{
    return *reinterpret_cast<const Doubles*>(place);
}

inline double
SumLanes(const Doubles& lanes)
{
    double sum = 0;
    for (size_t lane = 0; lane < WIDE_LANES; ++lane)
    {
        sum += lanes[lane];
    }
    return sum;
}

inline void
AddScaledTerms(double weight, const double* terms, size_t count, double* sum)
{
    size_t index = 0;
    for (; index + WIDE_LANES <= count; index += WIDE_LANES)
    {
        At(sum + index) += weight * At(terms + index);
    }
    for (; index < count; ++index)
    {
        sum[index] += weight * terms[index];
    }
}

inline double
DotTerms(const double* a, const double* b, size_t count)
{
    // Four sums, so that no addition waits for the one before.
    Doubles sums[4]{};
    size_t index = 0;
    for (; index + 4 * WIDE_LANES <= count; index += 4 * WIDE_LANES)
    {
#pragma GCC unroll 4
        for (size_t part = 0; part < 4; ++part)
        {
            sums[part] += At(a + index + part * WIDE_LANES) * At(b + index + part * WIDE_LANES);
        }
    }
    double sum = SumLanes(sums[0] + sums[1] + (sums[2] + sums[3]));
    for (; index < count; ++index)
    {
        sum += a[index] * b[index];
    }
    return sum;
}

/// Take from COLUMNS columns of a factor, from the j-th on, what those from first up to j explain.
template <size_t COLUMNS>
inline void
Eliminate(double* factor, size_t size, size_t first, size_t j)
{
    const size_t rows = Pad(size);
    const size_t apart = rows * size;
    // Two vectors of rows by two columns keep their sums in registers.
    for (size_t i = j / (2 * WIDE_LANES) * (2 * WIDE_LANES); i < size; i += 2 * WIDE_LANES)
    {
        Doubles re[2 * COLUMNS]{};
        Doubles im[2 * COLUMNS]{};
        for (const double* earlier = factor + first * rows; earlier < factor + j * rows;
             earlier += rows)
        {
#pragma GCC unroll 4
            for (size_t tile = 0; tile < 2 * COLUMNS; ++tile)
            {
                const double* part = earlier + i + tile % 2 * WIDE_LANES;
                const double* pivot = earlier + j + tile / 2;
                re[tile] = re[tile] + pivot[0] * At(part) + pivot[apart] * At(part + apart);
                im[tile] = im[tile] + pivot[0] * At(part + apart) - pivot[apart] * At(part);
            }
        }
#pragma GCC unroll 4
        for (size_t tile = 0; tile < 2 * COLUMNS; ++tile)
        {
            double* part = factor + (j + tile / 2) * rows + i + tile % 2 * WIDE_LANES;
            At(part) -= re[tile];
            At(part + apart) -= im[tile];
        }
    }
}

/// Column by column: l_j = (a_j - sum over k < j of l_k conj(L_jk)) / L_jj.
inline bool
Factorise(const double* packed, size_t size, ptrdiff_t stride, double* factor)
{
    const size_t rows = Pad(size);
    const size_t apart = rows * size;
    std::fill_n(factor, 2 * apart, 0.0);
    for (size_t j = 0; j < size; ++j)
    {
        for (size_t i = j; i < size; ++i)
        {
            const double below = (packed + static_cast<ptrdiff_t>(j) * stride)[i];
            const double above = (packed + static_cast<ptrdiff_t>(i) * stride)[j];
            factor[j * rows + i] = (below + above) / 2;
            factor[apart + j * rows + i] = (below - above) / 2;
        }
    }
    for (size_t j = 0; j < size; ++j)
    {
        j % 2 == 1     ? Eliminate<1>(factor, size, j - 1, j)
        : j + 1 < size ? Eliminate<2>(factor, size, 0, j)
                       : Eliminate<1>(factor, size, 0, j);
        double* column = factor + j * rows;
        if (!(column[j] > 0 && std::isfinite(column[j])))
        {
            return false;
        }
        const size_t top = j / VECTOR_WIDTH * VECTOR_WIDTH;
        std::fill(column + top, column + j, 0.0);
        std::fill(column + apart + top, column + apart + j + 1, 0.0);
        const double scale = 1 / std::sqrt(column[j]);
        for (size_t i = top; i < rows; i += WIDE_LANES)
        {
            At(column + i) *= scale;
            At(column + apart + i) *= scale;
        }
    }
    return true;
}

inline void
Solve(const double* factor, size_t size, double* x, bool halfway)
{
    const size_t rows = Pad(size);
    const size_t apart = rows * size;
    double* xIm = x + rows;
    for (size_t j = 0; j < size; ++j)
    {
        const double* column = factor + j * rows;
        const double inverse = 1 / column[j];
        const double re = x[j] * inverse;
        const double im = xIm[j] * inverse;
        if (re == 0 && im == 0)
        {
            continue; // As at the top of a unit vector
        }
        for (size_t i = j / WIDE_LANES * WIDE_LANES; i < size; i += WIDE_LANES)
        {
            At(x + i) -= re * At(column + i) - im * At(column + apart + i);
            At(xIm + i) -= re * At(column + apart + i) + im * At(column + i);
        }
        x[j] = re;
        xIm[j] = im;
    }
    for (size_t j = halfway ? 0 : size; j-- > 0;)
    {
        const double* column = factor + j * rows;
        const double inverse = 1 / column[j];
        const double re = std::exchange(x[j], 0);
        const double im = std::exchange(xIm[j], 0);
        Doubles sumRe{};
        Doubles sumIm{};
        for (size_t i = j / WIDE_LANES * WIDE_LANES; i < size; i += WIDE_LANES)
        {
            sumRe += At(column + i) * At(x + i) + At(column + apart + i) * At(xIm + i);
            sumIm += At(column + i) * At(xIm + i) - At(column + apart + i) * At(x + i);
        }
        x[j] = (re - SumLanes(sumRe)) * inverse;
        xIm[j] = (im - SumLanes(sumIm)) * inverse;
    }
}

/// Add the terms of Multiply() that have COLUMNS columns of P, from the j-th on.
template <size_t COLUMNS>
inline void
MultiplyColumns(const double* first,
                size_t size,
                ptrdiff_t stride,
                size_t j,
                const double* x,
                double* y)
{
    const double* xIm = x + Pad(size);
    double* yIm = y + Pad(size);
    const double* columns[COLUMNS];
    double re[COLUMNS];
    double im[COLUMNS];
    for (size_t c = 0; c < COLUMNS; ++c)
    {
        columns[c] = first + static_cast<ptrdiff_t>(c) * stride;
        re[c] = (x[j + c] - xIm[j + c]) / 2;
        im[c] = (x[j + c] + xIm[j + c]) / 2;
    }
    Doubles lanesRe[COLUMNS]{};
    Doubles lanesIm[COLUMNS]{};
    size_t whole = 0;
    for (; whole + WIDE_LANES <= size; whole += WIDE_LANES)
    {
        Doubles sumRe = At(y + whole);
        Doubles sumIm = At(yIm + whole);
#pragma GCC unroll 2
        for (size_t c = 0; c < COLUMNS; ++c)
        {
            const Doubles entries = At(columns[c] + whole);
            sumRe += re[c] * entries;
            sumIm += im[c] * entries;
            lanesRe[c] += entries * At(x + whole);
            lanesIm[c] += entries * At(xIm + whole);
        }
        At(y + whole) = sumRe;
        At(yIm + whole) = sumIm;
    }
#pragma GCC unroll 2
    for (size_t c = 0; c < COLUMNS; ++c)
    {
        double dotRe = SumLanes(lanesRe[c]);
        double dotIm = SumLanes(lanesIm[c]);
        for (size_t i = whole; i < size; ++i)
        {
            y[i] += re[c] * columns[c][i];
            yIm[i] += im[c] * columns[c][i];
            dotRe += columns[c][i] * x[i];
            dotIm += columns[c][i] * xIm[i];
        }
        y[j + c] += (dotRe + dotIm) / 2;
        yIm[j + c] += (dotIm - dotRe) / 2;
    }
}

/// With P the packed matrix, A x = ((1 + j) P x + (1 - j) P^T x) / 2.
inline void
Multiply(const double* packed, size_t size, ptrdiff_t stride, const double* x, double* y)
{
    std::fill_n(y, 2 * Pad(size), 0.0);
    for (size_t j = 0; j < size; j += 2)
    {
        const double* column = packed + static_cast<ptrdiff_t>(j) * stride;
        j + 1 < size ? MultiplyColumns<2>(column, size, stride, j, x, y)
                     : MultiplyColumns<1>(column, size, stride, j, x, y);
    }
}

/// With X = U + j V, the packed form of X X^H is (U + V) U^T + (V - U) V^T.
inline void
AddOuterProducts(double weight, const double* x, size_t size, size_t columns, double* packed)
{
    const Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>> parts(
        x,
        size,
        2 * columns,
        Eigen::OuterStride<>(Pad(size)));
    Eigen::MatrixXd mixed(size, 2 * columns);
    for (size_t column = 0; column < 2 * columns; column += 2)
    {
        mixed.col(column) = weight * (parts.col(column) + parts.col(column + 1));
        mixed.col(column + 1) = weight * (parts.col(column + 1) - parts.col(column));
    }
    // Eigen rounds a small product by the alignment of its target, and the caller's varies from run
    // to run.
    const Eigen::MatrixXd product = mixed * parts.transpose();
    Eigen::Map<Eigen::MatrixXd>(packed, size, size) += product;
}

} // namespace

} // namespace ns3::netmimo

#endif // NETMIMO_HERMITIAN_BODY_H
