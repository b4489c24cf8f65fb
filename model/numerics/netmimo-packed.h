// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_PACKED_H
#define NETMIMO_PACKED_H

#include "netmimo-eigen.h"
#include "netmimo-kernels.h"

namespace ns3::netmimo
{

// Between Eigen's complex matrices and the forms of the kernels for Hermitian ones.

/// \return the columns, each as two real ones in the form of Kernels::solve()
template <typename Matrix>
Eigen::MatrixXd
SplitColumns(const Matrix& matrix)
{
    Eigen::MatrixXd split = Eigen::MatrixXd::Zero(Pad(matrix.rows()), 2 * matrix.cols());
    for (Eigen::Index column = 0; column < matrix.cols(); ++column)
    {
        split.col(2 * column).head(matrix.rows()) = matrix.col(column).real();
        split.col(2 * column + 1).head(matrix.rows()) = matrix.col(column).imag();
    }
    return split;
}

/// \return the columns of this many rows that SplitColumns() has split
inline Eigen::MatrixXcd
JoinColumns(const Eigen::MatrixXd& split, Eigen::Index rows)
{
    Eigen::MatrixXcd matrix(rows, split.cols() / 2);
    for (Eigen::Index column = 0; column < matrix.cols(); ++column)
    {
        matrix.col(column).real() = split.col(2 * column).head(rows);
        matrix.col(column).imag() = split.col(2 * column + 1).head(rows);
    }
    return matrix;
}

/// Factorise a packed matrix. If rounding has left it indefinite, its diagonal is raised until not.
/// \return whether it was definite
inline bool
Factorise(Eigen::MatrixXd& packed, Eigen::MatrixXd& factor)
{
    const Eigen::Index size = packed.rows();
    factor.resize(Pad(size), 2 * size);
    double loading = 1e-14;
    for (; !GetKernels().factorise(packed.data(), size, size, factor.data()) && loading < 1;
         loading *= 100)
    {
        packed.diagonal().array() += loading * packed.diagonal().maxCoeff();
    }
    return loading == 1e-14;
}

/// As Kernels::solve(), for all these columns.
inline void
Solve(const Eigen::MatrixXd& factor, Eigen::MatrixXd& split, bool halfway = false)
{
    for (Eigen::Index column = 0; column < split.cols(); column += 2)
    {
        GetKernels().solve(factor.data(), factor.cols() / 2, split.col(column).data(), halfway);
    }
}

/// Add weight * X X^H to a packed matrix. \param split X, from SplitColumns()
inline void
AddGram(double weight, const Eigen::MatrixXd& split, Eigen::MatrixXd& packed)
{
    GetKernels().addGram(weight, split.data(), packed.rows(), split.cols() / 2, packed.data());
}

/// \return the Hermitian matrix of this packed form
inline Eigen::MatrixXcd
Unpack(const Eigen::MatrixXd& packed)
{
    Eigen::MatrixXcd whole(packed.rows(), packed.cols());
    whole.real() = (packed + packed.transpose()) / 2;
    whole.imag() = (packed - packed.transpose()) / 2;
    return whole;
}

} // namespace ns3::netmimo

#endif // NETMIMO_PACKED_H
