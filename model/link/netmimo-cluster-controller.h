// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CLUSTER_CONTROLLER_H
#define NETMIMO_CLUSTER_CONTROLLER_H

#include "netmimo-air-interface.h"
#include "netmimo-precoder.h"

namespace ns3::netmimo
{

/// What a cluster does between training and data: estimate the channels, then make the beams.
/// It reads the pilots that its sites heard, never the true channels.
class ClusterController
{
  public:
    /// Make the beams of a cluster of the current block. \return how they came about
    Precoder::Outcome Precode(const ClusterTransmission& cluster,
                              AirInterface& air,
                              Precoder& precoder);

    /// \return the latest beams: one column of unit length per served user
    MatrixView GetBeams();

  private:
    /// Write the MMSE estimate of a user's channel, zero except at onlySite, into a column.
    static void Estimate(const ClusterTransmission& cluster,
                         AirInterface& air,
                         uint32_t user,
                         uint32_t onlySite,
                         MatrixView::ColXpr estimate);

    Scratch<std::complex<float>> m_estimates; //!< See ClusterKnowledge
    Scratch<std::complex<float>> m_beams;     //!< The latest beams
    Eigen::Index m_antennas{0};               //!< Their rows
    Eigen::Index m_users{0};                  //!< Their columns
};

} // namespace ns3::netmimo

#endif // NETMIMO_CLUSTER_CONTROLLER_H
