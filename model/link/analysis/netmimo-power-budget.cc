// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-power-budget.h"

#include <cmath>

namespace ns3::netmimo
{

void
PowerBudget::Measure(const Transmission& transmission,
                     const GainTable& gains,
                     std::vector<double>& powers)
{
    powers.assign(gains.GetNSites(), 0);
    if (transmission.IsJoint())
    {
        m_index.Load(transmission, gains, antennas);
    }
    for (const auto& cluster : transmission.clusters)
    {
        const bool joint = cluster.sites.size() > 1;
        if (joint)
        {
            m_shapes.Load(cluster, m_index);
        }
        for (size_t b = 0; b < cluster.sites.size(); ++b)
        {
            double power = 0;
            for (size_t own = 0; own < cluster.served.size(); ++own)
            {
                power +=
                    (joint ? m_shapes.GetSiteFractions(own)[b] : 1) * cluster.served[own].dataPower;
            }
            powers[cluster.sites[b]] += power;
        }
    }
}

void
PowerBudget::AddSitePowers(const Transmission& transmission,
                           const GainTable& gains,
                           std::vector<double>& powers)
{
    if (transmission.IsCellFree())
    {
        return;
    }
    const auto measure = [&](std::vector<double>& ofBlock) -> const std::vector<double>& {
        Measure(transmission, gains, ofBlock);
        return ofBlock;
    };
    const std::vector<double>& ofBlock = m_remembers && transmission.IsJoint()
                                             ? m_known.Find(transmission, gains, antennas, measure)
                                             : measure(m_measured);
    for (size_t site = 0; site < ofBlock.size(); ++site)
    {
        powers[site] += transmission.blocks * ofBlock[site];
    }
}

void
PowerBudget::Keep(std::vector<Transmission>& transmissions, double blocks, const GainTable& gains)
{
    std::vector<double> drawn(gains.GetNSites());
    for (const auto& transmission : transmissions)
    {
        AddSitePowers(transmission, gains, drawn);
        blocks -= transmission.IsCellFree() ? transmission.blocks : 0;
    }
    for (auto& transmission : transmissions)
    {
        for (size_t index = 0; !transmission.IsCellFree() && index < transmission.clusters.size();
             ++index)
        {
            ClusterTransmission& cluster = transmission.clusters[index];
            double excess = 1;
            for (const uint32_t site : cluster.sites)
            {
                excess = std::max(excess, drawn[site] / blocks);
            }
            // Rounding must not make equal transmissions differ.
            constexpr double steps = 0x1p30;
            excess = std::ceil(excess * steps - 1e-3) / steps;
            for (auto& served : cluster.served)
            {
                served.dataPower /= excess;
            }
        }
    }
}

} // namespace ns3::netmimo
