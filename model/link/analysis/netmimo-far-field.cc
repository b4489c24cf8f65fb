// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-far-field.h"

#include "../../numerics/netmimo-kernels.h"

#include "ns3/netmimo-eigen.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::netmimo
{

namespace
{

using Row = Eigen::Map<Eigen::ArrayXd>;
using ConstRow = Eigen::Map<const Eigen::ArrayXd>;

} // namespace

double
FarField::GetCap(uint32_t beam) const
{
    // A site's power is the sum of many beams, and so varies less than one user's.
    constexpr double mostFromUser = 0.01; // Over the floor
    constexpr double mostFromSite = 0.05;
    return m_uplink ? mostFromUser / std::max(m_index->GetDataPower(beam), 1e-20)
                    : mostFromSite * m_floors[beam];
}

void
FarField::DescribeSites(const Transmission& transmission)
{
    const size_t sites = m_powers.size();
    double loudest = 1;
    for (uint32_t beam = 0; beam < m_isNear.size(); ++beam)
    {
        loudest = std::max(loudest, m_index->GetDataPower(beam));
    }
    // Nulls take a link's estimate away, and a beam on its pilot adds it M times.
    m_weights.assign(transmission.pilotLength * sites, 1);
    m_sent.assign(sites, 0);
    for (const auto& cluster : transmission.clusters)
    {
        for (const auto& served : cluster.served)
        {
            for (const uint32_t site : cluster.sites)
            {
                m_weights[served.pilot * sites + site] +=
                    m_index->GetNAntennas() * (m_uplink ? loudest : served.dataPower);
                m_sent[site] += served.dataPower / cluster.sites.size();
            }
        }
    }
    m_inverses.resize(m_weights.size());
    m_mostWeights.resize(transmission.pilotLength);
    for (size_t entry = 0, pilot = 0; pilot < transmission.pilotLength; ++pilot)
    {
        for (uint32_t site = 0; site < sites; ++site, ++entry)
        {
            m_weights[entry] *= m_inverses[entry] = 1 / m_index->GetEnergyOnPilot(pilot, site);
        }
        m_mostWeights[pilot] = ConstRow(&m_weights[pilot * sites], sites).maxCoeff();
    }
}

double
FarField::FindFloor(uint32_t beam, const ClusterTransmission& cluster) const
{
    // No null removes what other sites send over the errors of their estimates.
    const uint32_t sites = m_powers.size();
    const ConstRow gains(m_index->GetGains(beam), sites);
    const ConstRow inverses(&m_inverses[size_t{m_index->GetPilot(beam)} * sites], sites);
    const auto leaks = ConstRow(m_sent.data(), sites) * gains *
                       (1 - m_index->GetPilotEnergy(beam) * gains * inverses);
    double sum = leaks.sum();
    for (const uint32_t site : cluster.sites)
    {
        sum -= leaks[site];
    }
    return 1 + std::max(sum, 0.0);
}

void
FarField::ListNearSites(uint32_t beam)
{
    // What the estimate adds must stay below 2% of the gain, or 30 dB below the floor.
    constexpr double ofGain = 0.02;
    const double ofFloor = 1e-3 * m_floors[beam];
    const double cap = GetCap(beam);
    const double energy = m_index->GetPilotEnergy(beam);
    const uint32_t pilot = m_index->GetPilot(beam);
    const double* gains = m_index->GetGains(beam);
    const double* weights = &m_weights[pilot * m_suspects.size()];

    // Each bound alone is met below its gain, even with the largest weight. That clears most sites.
    const double most = std::max(energy * m_mostWeights[pilot], 1e-100);
    const double harmless = std::max(ofGain / most, std::sqrt(ofFloor / most));
    const size_t count = GetKernels().listAbove(std::min(harmless, cap),
                                                gains,
                                                m_suspects.size(),
                                                m_suspects.data());
    std::for_each_n(m_suspects.begin(), count, [&](uint32_t site) {
        const double gain = gains[site];
        if (gain > cap || gain * (energy * weights[site] * gain - ofGain) > ofFloor)
        {
            m_ofSite[site].push_back(beam);
        }
    });
}

void
FarField::Load(const Transmission& transmission, const TransmissionIndex& index)
{
    const uint32_t sites = index.GetNSites();
    m_index = &index;
    m_uplink = transmission.direction == Direction::UPLINK;
    m_powers.assign(sites, 0);
    m_isNear.assign(index.GetUsers().size(), 0);
    m_near.clear();
    m_ofSite.resize(sites);
    for (auto& beams : m_ofSite)
    {
        beams.clear();
    }
    DescribeSites(transmission);
    m_floors.resize(m_isNear.size());
    m_heard.resize(m_isNear.size());
    m_suspects.resize(sites);
    auto cluster = transmission.clusters.begin();
    for (uint32_t beam = 0, own = 0; beam < m_isNear.size(); ++beam, ++own)
    {
        if (own == cluster->served.size())
        {
            ++cluster;
            own = 0;
        }
        index.PrefetchGains(beam + 1);
        m_floors[beam] = m_uplink ? 1 : FindFloor(beam, *cluster);
        const ConstRow gains(m_index->GetGains(beam), sites);
        const double cap = GetCap(beam);
        ListNearSites(beam);
        if (m_uplink)
        {
            Row(m_powers.data(), sites) += index.GetDataPower(beam) * gains.min(cap);
        }
        else
        {
            m_heard[beam] = (ConstRow(m_sent.data(), sites) * gains.min(cap)).sum();
        }
    }
}

const std::vector<uint32_t>&
FarField::FindNear(const ClusterTransmission& cluster)
{
    for (const uint32_t beam : m_near)
    {
        m_isNear[beam] = 0;
    }
    m_near.clear();
    const auto add = [&](uint32_t beam) {
        if (std::exchange(m_isNear[beam], 1) == 0)
        {
            m_near.push_back(beam);
            // These lie all over a table that fits in no cache.
            for (const uint32_t site : cluster.sites)
            {
                __builtin_prefetch(m_index->GetGains(beam) + site);
            }
        }
    };
    for (const auto& served : cluster.served)
    {
        add(m_index->GetBeam(served.user));
    }
    for (const uint32_t site : cluster.sites)
    {
        std::for_each(m_ofSite[site].begin(), m_ofSite[site].end(), add);
    }
    return m_near;
}

void
FarField::TakeOutNear(const ClusterTransmission& cluster, std::vector<SinrParts>& parts) const
{
    double perSite = 0;
    for (const ServedUser& served : cluster.served)
    {
        perSite += served.dataPower / cluster.sites.size();
    }
    for (const uint32_t beam : m_near)
    {
        const double cap = GetCap(beam);
        double gain = 0;
        for (const uint32_t site : cluster.sites)
        {
            gain += std::min(m_index->GetGain(beam, site), cap);
        }
        parts[beam].interCluster -= perSite * gain;
    }
}

double
FarField::Hear(uint32_t site) const
{
    double power = m_powers[site];
    for (const uint32_t beam : m_near)
    {
        power -= m_index->GetDataPower(beam) * std::min(m_index->GetGain(beam, site), GetCap(beam));
    }
    return power;
}

} // namespace ns3::netmimo
