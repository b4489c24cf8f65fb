// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-deterministic-equivalent.h"

#include "netmimo-cluster-coupling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::netmimo
{

// Flattening keeps the coupling's members in registers.
template <size_t SIZE, bool SPREADS>
[[gnu::flatten]] void
DeterministicEquivalent::Couple(const ClusterTransmission& cluster, Direction direction)
{
    const bool large = IsLarge();
    const std::vector<uint32_t>& beams = large ? m_farField.FindNear(cluster) : m_allBeams;
    m_shapes.Load(cluster, m_index);
    const size_t size = cluster.sites.size();
    m_inverseRoot.resize(m_index.GetPilotLength() * size);
    for (uint32_t pilot = 0; pilot < m_index.GetPilotLength(); ++pilot)
    {
        for (size_t b = 0; b < size; ++b)
        {
            m_inverseRoot[pilot * size + b] =
                1 / std::sqrt(m_index.GetEnergyOnPilot(pilot, cluster.sites[b]));
        }
    }
    ClusterCoupling<SIZE, SPREADS> coupling(cluster,
                                            m_index,
                                            m_shapes,
                                            m_parts.data(),
                                            m_spreads.data());
    for (const uint32_t beam : beams)
    {
        coupling.Relate(beam, m_rootEnergy[beam], &m_inverseRoot[m_index.GetPilot(beam) * size]);
        direction == Direction::DOWNLINK ? coupling.AddDownlink() : coupling.AddUplink();
    }
    if (large && direction == Direction::DOWNLINK)
    {
        m_farField.TakeOutNear(cluster, m_parts);
    }
    for (size_t b = 0; large && direction == Direction::UPLINK && b < size; ++b)
    {
        coupling.AddSteady(b, m_farField.Hear(cluster.sites[b]));
    }
    if (direction == Direction::UPLINK)
    {
        coupling.FinishUplink();
    }
}

template <bool SPREADS>
const std::vector<SinrParts>&
DeterministicEquivalent::Evaluate(const Transmission& transmission, const GainTable& gains)
{
    m_index.Load(transmission, gains, antennas);
    m_parts.clear();
    m_rootEnergy.clear();
    for (const uint32_t user : m_index.GetUsers())
    {
        m_rootEnergy.push_back(std::sqrt(m_index.GetPilotEnergy(m_parts.size())));
        m_parts.push_back({user});
    }
    m_spreads.assign(SPREADS ? m_parts.size() : 0, {});
    m_allBeams.resize(m_parts.size());
    std::iota(m_allBeams.begin(), m_allBeams.end(), 0);
    if (IsLarge())
    {
        m_farField.Load(transmission, m_index);
    }
    for (const auto& cluster : transmission.clusters)
    {
        const size_t size = cluster.sites.size();
        size == 1   ? Couple<1, SPREADS>(cluster, transmission.direction)
        : size == 3 ? Couple<3, SPREADS>(cluster, transmission.direction)
                    : Couple<0, SPREADS>(cluster, transmission.direction);
    }
    for (uint32_t beam = 0;
         IsLarge() && transmission.direction == Direction::DOWNLINK && beam < m_parts.size();
         ++beam)
    {
        m_parts[beam].interCluster += m_farField.GetDownlink(beam);
    }
    for (SinrParts& parts : m_parts)
    {
        // Taking a lone beam back out of its site's power can round below zero.
        parts.intraCluster = std::max(parts.intraCluster, 0.0);
        parts.interCluster = std::max(parts.interCluster, 0.0);
    }
    return m_parts;
}

template const std::vector<SinrParts>& DeterministicEquivalent::Evaluate<false>(const Transmission&,
                                                                                const GainTable&);
template const std::vector<SinrParts>& DeterministicEquivalent::Evaluate<true>(const Transmission&,
                                                                               const GainTable&);

} // namespace ns3::netmimo
