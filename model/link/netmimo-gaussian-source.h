// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_GAUSSIAN_SOURCE_H
#define NETMIMO_GAUSSIAN_SOURCE_H

#include "ns3/random-variable-stream.h"

#include <complex>

namespace ns3::netmimo
{

/**
 * Circular complex Gaussians in bulk.
 *
 * A block needs about a million, too many for ns-3's generator. Each call therefore seeds a
 * vectorised generator from an ns-3 stream, and so follows RngSeed, RngRun and the stream number.
 */
class GaussianSource
{
  public:
    GaussianSource();

    /// Fill out with independent draws of zero mean and unit variance.
    void Draw(std::complex<float>* out, size_t count);

    /// Fix the random stream. \return the number of streams used
    int64_t AssignStreams(int64_t stream);

  private:
    Ptr<UniformRandomVariable> m_seeds; //!< The ns-3 stream
};

} // namespace ns3::netmimo

#endif // NETMIMO_GAUSSIAN_SOURCE_H
