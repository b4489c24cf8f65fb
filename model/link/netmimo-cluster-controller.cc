// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-cluster-controller.h"

#include <algorithm>

namespace ns3::netmimo
{

namespace
{

/// One site cannot tell apart the users of one pilot, so a null on one is a null on all.
bool
RepeatsEarlierNull(const ClusterTransmission& cluster,
                   std::vector<NulledUser>::const_iterator null,
                   const TransmissionIndex& index)
{
    const bool singleSite = cluster.sites.size() == 1;
    if (!singleSite && null->site == ALL_SITES)
    {
        return false;
    }
    const uint32_t pilot = index.GetPilot(index.GetBeam(null->user));
    return std::any_of(cluster.nulled.begin(), null, [&](const NulledUser& earlier) {
        return index.GetPilot(index.GetBeam(earlier.user)) == pilot &&
               (singleSite || earlier.site == null->site);
    });
}

} // namespace

Precoder::Outcome
ClusterController::Precode(const ClusterTransmission& cluster,
                           AirInterface& air,
                           Precoder& precoder)
{
    m_antennas = cluster.sites.size() * air.GetNAntennas();
    m_users = cluster.served.size();
    const Eigen::Index mostColumns = m_users + cluster.nulled.size();
    MatrixView estimates(m_estimates.Reserve(m_antennas * mostColumns), m_antennas, mostColumns);

    Eigen::Index columns = 0;
    for (const auto& served : cluster.served)
    {
        Estimate(cluster, air, served.user, ALL_SITES, estimates.col(columns++));
    }
    for (auto null = cluster.nulled.begin(); null != cluster.nulled.end(); ++null)
    {
        if (!RepeatsEarlierNull(cluster, null, air.GetIndex()))
        {
            Estimate(cluster, air, null->user, null->site, estimates.col(columns++));
        }
    }

    m_beams.Reserve(m_antennas * m_users);
    return precoder.Precode({cluster, {estimates.data(), m_antennas, columns}}, GetBeams());
}

MatrixView
ClusterController::GetBeams()
{
    return {m_beams.Get(), m_antennas, m_users};
}

void
ClusterController::Estimate(const ClusterTransmission& cluster,
                            AirInterface& air,
                            uint32_t user,
                            uint32_t onlySite,
                            MatrixView::ColXpr estimate)
{
    const TransmissionIndex& index = air.GetIndex();
    const uint32_t beam = index.GetBeam(user);
    const Eigen::Index antennas = air.GetNAntennas();
    Eigen::Index row = 0;
    for (const uint32_t site : cluster.sites)
    {
        const bool masked = onlySite != ALL_SITES && onlySite != site;
        const double weight = masked ? 0
                                     : std::sqrt(index.GetPilotEnergy(beam)) *
                                           index.GetGain(beam, site) /
                                           index.GetHeardEnergy(beam, site);
        estimate.segment(row, antennas) =
            static_cast<float>(weight) * air.GetHeardPilots(site).col(index.GetPilot(beam));
        row += antennas;
    }
}

} // namespace ns3::netmimo
