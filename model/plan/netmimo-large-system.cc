// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-large-system.h"

#include "ns3/netmimo-closed-form.h"
#include "ns3/netmimo-config-error.h"

#include <algorithm>
#include <cmath>
#include <utility>

// A user's channel from a cluster is its estimate plus an independent error. The estimate is what
// the sites heard on its pilot, scaled site by site, so part of it lies along the constraints on
// that pilot. That part meets the pilot's own beam coherently and, under zero-forcing, no other
// beam. The rest of the channel meets every beam like noise.

namespace ns3::netmimo
{

namespace
{

/// One number per site of a cluster; on the stack for the usual sizes.
template <size_t SIZE>
auto
MakePerSite(size_t size)
{
    if constexpr (SIZE > 0)
    {
        static_cast<void>(size);
        return std::array<double, SIZE>{};
    }
    else
    {
        return std::vector<double>(size);
    }
}

} // namespace

LargeSystem::LargeSystem(uint32_t antennas)
    : m_antennas(antennas)
{
    if (antennas == 0)
    {
        Refuse("a site cannot have 0 antennas; use at least 1");
    }
}

template <size_t SIZE>
void
LargeSystem::Couple(const ClusterTransmission& cluster, Direction direction)
{
    const size_t size = SIZE > 0 ? SIZE : cluster.sites.size();
    const size_t count = cluster.served.size();
    const uint32_t firstBeam = m_index.GetBeam(cluster.served.front().user);
    const bool zeroForcing = cluster.beamforming == Beamforming::MULTI_USER;
    const double* freedoms = m_shapes.GetFreedoms();

    m_inverseRoot.resize(m_index.GetPilotLength() * size);
    for (size_t entry = 0; entry < m_inverseRoot.size(); ++entry)
    {
        m_inverseRoot[entry] =
            1 / std::sqrt(m_index.GetEnergyOnPilot(entry / size, cluster.sites[entry % size]));
    }
    auto sitePowers = MakePerSite<SIZE>(size);
    for (size_t own = 0; own < count; ++own)
    {
        for (size_t b = 0; b < size; ++b)
        {
            sitePowers[b] += cluster.served[own].dataPower * m_shapes.GetSiteFractions(own)[b];
        }
    }

    auto gain = MakePerSite<SIZE>(size);
    auto unconstrained = gain; // The part of the gain that no constraint covers
    auto amplitude = gain;
    auto heardInside = gain;
    auto heardOutside = gain;
    for (uint32_t beam = 0; beam < m_parts.size(); ++beam)
    {
        const uint32_t pilot = m_index.GetPilot(beam);
        const double kept = m_index.GetCorrelation(beam);
        for (size_t b = 0; b < size; ++b)
        {
            gain[b] = m_index.GetGain(beam, cluster.sites[b]);
            amplitude[b] = kept * gain[b] * m_rootEnergy[beam] * m_inverseRoot[pilot * size + b];
            unconstrained[b] = std::max(gain[b] - amplitude[b] * amplitude[b], 0.0);
        }
        const int32_t first = m_shapes.GetFirstConstraint(pilot);
        double coherent = 0;
        for (int32_t k = first; k != BeamShapes::NONE; k = m_shapes.GetNextConstraint(k))
        {
            const double* along = m_shapes.GetDirection(k);
            double overlap = 0;
            for (size_t b = 0; b < size; ++b)
            {
                overlap += freedoms[b] * amplitude[b] * along[b];
            }
            for (size_t b = 0; b < size; ++b)
            {
                amplitude[b] -= overlap * along[b];
            }
            coherent = k == first ? m_antennas * overlap * overlap : coherent;
        }
        for (size_t b = 0; b < size; ++b)
        {
            unconstrained[b] += amplitude[b] * amplitude[b];
        }

        // The beam on the user's pilot is measured apart. Zero-forcing owes it no null on itself.
        const auto& toOtherBeams = zeroForcing ? unconstrained : gain;
        const auto& toThatBeam = zeroForcing ? gain : unconstrained;
        const bool coPilot = first != BeamShapes::NONE && static_cast<size_t>(first) < count;
        double coPilotGain = coherent;
        double countedTwice = 0;
        for (size_t b = 0; coPilot && b < size; ++b)
        {
            coPilotGain += m_shapes.GetSiteFractions(first)[b] * toThatBeam[b];
            countedTwice += m_shapes.GetSiteFractions(first)[b] * toOtherBeams[b];
        }

        const bool inside = beam >= firstBeam && beam < firstBeam + count;
        const bool downlink = direction == Direction::DOWNLINK;
        const auto diffuse = inside ? &SinrParts::intraCluster : &SinrParts::interCluster;
        for (size_t b = 0; b < size; ++b)
        {
            if (downlink)
            {
                m_parts[beam].*diffuse += sitePowers[b] * toOtherBeams[b];
                continue;
            }
            (inside ? heardInside : heardOutside)[b] +=
                m_index.GetDataPower(beam) * toOtherBeams[b];
        }
        if (coPilot)
        {
            SinrParts& receiver = m_parts[downlink ? beam : firstBeam + first];
            const double power = m_index.GetDataPower(downlink ? firstBeam + first : beam);
            (inside ? receiver.signal : receiver.contamination) += power * coPilotGain;
            receiver.*diffuse -= power * countedTwice;
        }
    }
    for (size_t own = 0; direction == Direction::UPLINK && own < count; ++own)
    {
        for (size_t b = 0; b < size; ++b)
        {
            const double fraction = m_shapes.GetSiteFractions(own)[b];
            m_parts[firstBeam + own].intraCluster += fraction * heardInside[b];
            m_parts[firstBeam + own].interCluster += fraction * heardOutside[b];
        }
    }
}

const std::vector<SinrParts>&
LargeSystem::Evaluate(const Transmission& transmission, const GainTable& gains)
{
    m_index.Load(transmission, gains);
    m_parts.clear();
    m_rootEnergy.clear();
    for (const uint32_t user : m_index.GetUsers())
    {
        m_rootEnergy.push_back(std::sqrt(m_index.GetPilotEnergy(m_parts.size())));
        m_parts.push_back({user});
    }
    for (const auto& cluster : transmission.clusters)
    {
        m_shapes.Load(cluster, m_index, m_antennas);
        const size_t size = cluster.sites.size();
        size == 1   ? Couple<1>(cluster, transmission.direction)
        : size == 3 ? Couple<3>(cluster, transmission.direction)
                    : Couple<0>(cluster, transmission.direction);
    }
    for (SinrParts& parts : m_parts)
    {
        // Taking a lone beam back out of its site's power can round below zero.
        parts.intraCluster = std::max(parts.intraCluster, 0.0);
        parts.interCluster = std::max(parts.interCluster, 0.0);
    }
    return m_parts;
}

void
LargeSystem::AddSitePowers(const Transmission& transmission,
                           const GainTable& gains,
                           std::vector<double>& powers)
{
    bool loaded = false;
    for (const auto& cluster : transmission.clusters)
    {
        const bool joint = cluster.sites.size() > 1;
        if (joint && !std::exchange(loaded, true))
        {
            m_index.Load(transmission, gains);
        }
        if (joint)
        {
            m_shapes.Load(cluster, m_index, m_antennas);
        }
        for (size_t own = 0; own < cluster.served.size(); ++own)
        {
            for (size_t b = 0; b < cluster.sites.size(); ++b)
            {
                const double fraction = joint ? m_shapes.GetSiteFractions(own)[b] : 1;
                powers[cluster.sites[b]] += fraction * cluster.served[own].dataPower;
            }
        }
    }
}

void
LargeSystem::KeepWithinPowerBudget(std::vector<Transmission>& transmissions,
                                   uint32_t blocks,
                                   const GainTable& gains)
{
    std::vector<double> drawn(gains.GetNSites());
    for (const auto& transmission : transmissions)
    {
        AddSitePowers(transmission, gains, drawn);
    }
    for (auto& transmission : transmissions)
    {
        for (auto& cluster : transmission.clusters)
        {
            double excess = 1;
            for (const uint32_t site : cluster.sites)
            {
                excess = std::max(excess, drawn[site] / blocks);
            }
            for (auto& served : cluster.served)
            {
                served.dataPower /= excess;
            }
        }
    }
}

std::vector<SinrParts>
ComputeMeanPowers(const Transmission& transmission, const GainTable& gains, uint32_t antennas)
{
    return LargeSystem(antennas).Evaluate(transmission, gains);
}

} // namespace ns3::netmimo
