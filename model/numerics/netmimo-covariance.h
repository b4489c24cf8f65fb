// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_COVARIANCE_H
#define NETMIMO_COVARIANCE_H

#include "netmimo-eigen.h"
#include "netmimo-kernels.h"

namespace ns3::netmimo
{

/**
 * A Hermitian matrix in the packed form of the Kernels.
 *
 * A linear array's is a Toeplitz matrix, which is constant along its diagonals. It is kept as one
 * number for each diagonal, so that a network's covariances fit in the cache. Each column then
 * starts one number before the last.
 */
class Covariance
{
  public:
    Covariance() = default;

    /// \param packed as for Kernels::factorise()
    explicit Covariance(const Eigen::MatrixXd& packed)
        : m_size(packed.rows()),
          m_stride(m_size),
          m_entries(packed.reshaped())
    {
        const Eigen::Index last = m_size - 1;
        if (last > 0 && packed.topLeftCorner(last, last) == packed.bottomRightCorner(last, last))
        {
            m_stride = -1;
            m_entries.resize(last + m_size);
            m_entries << packed.col(last).head(last), packed.col(0);
        }
    }

    /// \return the memory of its entries; 0 if it has none
    size_t CountBytes() const
    {
        return sizeof(double) * m_entries.size();
    }

    /// \return the whole packed matrix
    Eigen::MatrixXd Expand() const
    {
        Eigen::MatrixXd packed = Eigen::MatrixXd::Zero(m_size, m_size);
        AddTo(1, packed);
        return packed;
    }

    /// Add it, times a weight, to a packed matrix.
    void AddTo(double weight, Eigen::MatrixXd& sum) const
    {
        for (Eigen::Index column = 0; column < m_size; ++column)
        {
            GetKernels().addScaled(weight,
                                   GetColumn(column).data(),
                                   m_size,
                                   sum.col(column).data());
        }
    }

    /// Become this multiple of the identity.
    void SetIdentity(Eigen::Index size, double value)
    {
        m_size = size;
        m_stride = -1;
        m_entries.setZero(2 * size - 1)[size - 1] = value;
    }

    /// Become v v^H.
    void SetOuterProduct(const Eigen::VectorXcd& v)
    {
        m_stride = m_size = v.size();
        m_entries.resize(m_size * m_size);
        const Eigen::VectorXd sum = v.real() + v.imag();
        const Eigen::VectorXd difference = v.imag() - v.real();
        for (Eigen::Index column = 0; column < m_size; ++column)
        {
            m_entries.segment(column * m_size, m_size) =
                v[column].real() * sum + v[column].imag() * difference;
        }
    }

    /// Add another of the same size, times a weight.
    void Add(double weight, const Covariance& other)
    {
        if (m_stride != other.m_stride)
        {
            Eigen::MatrixXd packed = Expand();
            other.AddTo(weight, packed);
            m_stride = m_size;
            m_entries = packed.reshaped();
            return;
        }
        GetKernels().addScaled(weight, other.m_entries.data(), m_entries.size(), m_entries.data());
    }

    /// As Kernels::factorise().
    bool Factorise(double* factor) const
    {
        return GetKernels().factorise(GetColumn(0).data(), m_size, m_stride, factor);
    }

    /// As Kernels::multiply().
    void Multiply(const double* x, double* y) const
    {
        GetKernels().multiply(GetColumn(0).data(), m_size, m_stride, x, y);
    }

    /// \return the trace of its product with another
    double Trace(const Covariance& other) const
    {
        // The products of a symmetric and an antisymmetric part vanish, so the packed forms will
        // do.
        if (m_stride == other.m_stride && m_stride > 0)
        {
            return GetKernels().dot(m_entries.data(), other.m_entries.data(), m_entries.size());
        }
        if (m_stride == other.m_stride)
        {
            // Each entry stands for its whole diagonal.
            const Eigen::Index last = m_size - 1;
            const auto lengths =
                m_size - Eigen::ArrayXd::LinSpaced(2 * last + 1, -last, last).abs();
            return (lengths * m_entries.array() * other.m_entries.array()).sum();
        }
        double trace = 0;
        for (Eigen::Index column = 0; column < m_size; ++column)
        {
            trace += GetColumn(column).dot(other.GetColumn(column));
        }
        return trace;
    }

  private:
    /// \return one of the packed matrix
    Eigen::Map<const Eigen::VectorXd> GetColumn(Eigen::Index column) const
    {
        return {m_entries.data() + (m_stride < 0 ? m_size - 1 : 0) + column * m_stride, m_size};
    }

    Eigen::Index m_size{0};    //!< Its rows
    Eigen::Index m_stride{0};  //!< From one column to the next
    Eigen::VectorXd m_entries; //!< Of the columns, or of the diagonals from the top right on
};

} // namespace ns3::netmimo

#endif // NETMIMO_COVARIANCE_H
