// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-transmission-index.h"

#include "../numerics/netmimo-kernels.h"

#include "ns3/netmimo-config-error.h"

#include <algorithm>

namespace ns3::netmimo
{

namespace
{

constexpr uint32_t ABSENT = std::numeric_limits<uint32_t>::max();
constexpr double MAX_POWER = 1e12;

/// Clear only the entries in use, so that the cost does not grow with the idle population.
void
Reset(std::vector<uint32_t>& lookup, std::vector<uint32_t>& used, uint32_t size)
{
    for (const uint32_t key : used)
    {
        lookup[key] = ABSENT;
    }
    used.clear();
    lookup.resize(size, ABSENT);
}

void
CheckDualUplink(const Transmission& transmission, size_t sites)
{
    const std::vector<double>& noises = transmission.dualNoises;
    const auto isSane = [](double noise) { return noise >= 1 / MAX_POWER && noise <= MAX_POWER; };
    if (!noises.empty() &&
        (noises.size() != sites || !std::all_of(noises.begin(), noises.end(), isSane)))
    {
        Refuse("the dual noises do not fit; give none, or one for each of the ",
               sites,
               " sites, from ",
               1 / MAX_POWER,
               " to ",
               MAX_POWER);
    }
    if (transmission.clusters.empty() ||
        (transmission.IsCellFree() && transmission.direction == Direction::DOWNLINK &&
         transmission.clusters.front().beamforming != Beamforming::LOCAL_CONJUGATE))
    {
        return;
    }
    bool given = !noises.empty();
    ForEachServed(transmission, [&](const ServedUser& served) { given |= served.dualPower > 0; });
    if (given)
    {
        Refuse("only a downlink with local or partial MMSE has a dual uplink; leave its powers and "
               "noises out");
    }
}

} // namespace

void
TransmissionIndex::Load(const Transmission& transmission, const GainTable& gains, double antennas)
{
    if (antennas == 0)
    {
        Refuse("a site cannot have 0 antennas; use at least 1");
    }
    m_gains = &gains;
    m_antennas = gains.GetMostAntennas(0) > 0 ? gains.GetMostAntennas(0) : antennas;
    m_pilotLength = transmission.pilotLength;
    const bool downlink = transmission.direction == Direction::DOWNLINK;
    m_antennaCorrelation = downlink ? gains.GetImpairments().GetAntennaCorrelation() : 1;
    m_siteCorrelation =
        downlink && transmission.IsJoint() ? gains.GetImpairments().GetSiteCorrelation() : 1;
    Reset(m_beamOfUser, m_users, gains.GetNUsers());
    Reset(m_rankOfSite, m_sites, gains.GetNSites());
    m_served.clear();
    m_lastBeam.assign(m_pilotLength, ABSENT);
    for (const auto& cluster : transmission.clusters)
    {
        if (cluster.sites.empty() || cluster.served.empty())
        {
            Refuse("a cluster has no site or no user; leave it out of the transmission");
        }
        if ((cluster.IsCellFree() || transmission.IsCellFree()) &&
            (cluster.beamforming != transmission.clusters.front().beamforming ||
             !cluster.nulled.empty()))
        {
            Refuse("a cell-free block has nulls or several kinds of beamforming; give all its "
                   "clusters the same kind, and no nulled users");
        }
        AddSites(cluster);
        AddUsers(cluster);
    }
    for (const auto& cluster : transmission.clusters)
    {
        CheckNulls(cluster);
    }
    CheckDualUplink(transmission, gains.GetNSites());
    Train(1);
}

void
TransmissionIndex::AddSites(const ClusterTransmission& cluster)
{
    for (const uint32_t site : cluster.sites)
    {
        if (site >= m_rankOfSite.size() ||
            std::count(cluster.sites.begin(), cluster.sites.end(), site) > 1)
        {
            Refuse("site ", site, " is not in the gain table or is twice in a cluster; remove it");
        }
        if (m_rankOfSite[site] == ABSENT)
        {
            m_rankOfSite[site] = m_sites.size();
            m_sites.push_back(site);
        }
    }
}

void
TransmissionIndex::AddSilentSites()
{
    for (uint32_t site = 0; site < GetNSites(); ++site)
    {
        AddSites({{site}, {}, {}});
    }
}

void
TransmissionIndex::AddUsers(const ClusterTransmission& cluster)
{
    const uint32_t firstBeam = m_users.size();
    for (const auto& served : cluster.served)
    {
        const uint32_t user = served.user;
        const bool further = m_users.size() > firstBeam && m_users.back() == user &&
                             m_users.size() - m_beamOfUser[user] < m_gains->GetMostStreams();
        if (user >= m_beamOfUser.size() || (m_beamOfUser[user] != ABSENT && !further))
        {
            Refuse("user ",
                   user,
                   " is not in the gain table or is served twice; a user has at most ",
                   m_gains->GetMostStreams(),
                   m_gains->GetMostStreams() == 1
                       ? " stream"
                       : " streams, which follow each other in one cluster",
                   ", so remove it");
        }
        if (served.pilot >= m_pilotLength ||
            (m_lastBeam[served.pilot] != ABSENT && m_lastBeam[served.pilot] >= firstBeam))
        {
            Refuse("pilot ",
                   served.pilot,
                   " of user ",
                   user,
                   " is taken in its cluster or does not exist; use a free one below ",
                   m_pilotLength);
        }
        for (const double power : {served.dataPower, served.pilotPower, served.dualPower})
        {
            if (!(power >= 0 && power <= MAX_POWER))
            {
                Refuse("user ", user, " has a power of ", power, "; use 0 to ", MAX_POWER);
            }
        }
        if (!(served.correlation >= 0 && served.correlation <= 1))
        {
            Refuse("user ", user, " has a correlation of ", served.correlation, "; use 0 to 1");
        }
        m_lastBeam[served.pilot] = m_users.size();
        m_beamOfUser[user] = further ? m_beamOfUser[user] : m_users.size();
        m_users.push_back(user);
        m_served.push_back(served);
    }
}

void
TransmissionIndex::CheckNulls(const ClusterTransmission& cluster) const
{
    const uint32_t firstBeam = GetBeam(cluster.served.front().user);
    const uint32_t lastBeam = GetBeam(cluster.served.back().user);
    for (const auto& [user, site] : cluster.nulled)
    {
        const uint32_t beam = user < m_beamOfUser.size() ? GetBeam(user) : ABSENT;
        if (beam == ABSENT || (beam >= firstBeam && beam <= lastBeam))
        {
            Refuse("user ", user, " is nulled but served by no other cluster; remove the null");
        }
        if (site != ALL_SITES && std::count(cluster.sites.begin(), cluster.sites.end(), site) == 0)
        {
            Refuse("user ", user, " is nulled at site ", site, "; use a site of the cluster");
        }
        if (cluster.beamforming == Beamforming::SINGLE_USER)
        {
            Refuse("single-user beamforming cannot null user ", user, "; use MULTI_USER");
        }
    }
}

void
TransmissionIndex::PrefetchGains(uint32_t beam) const
{
    if (beam < m_users.size())
    {
        Prefetch(GetGains(beam), GetNSites());
    }
}

void
TransmissionIndex::Train(double copies)
{
    m_copies = copies;
    const size_t sites = GetNSites();
    m_heardEnergy.resize(sites * m_pilotLength);
    for (size_t site = 0; site < sites && m_pilotLength > 0; ++site)
    {
        m_heardEnergy[site] = m_gains->GetRelativePower(site);
    }
    for (size_t pilot = 1; pilot < m_pilotLength; ++pilot)
    {
        std::copy_n(m_heardEnergy.begin(), sites, m_heardEnergy.begin() + pilot * sites);
    }
    for (uint32_t beam = 0; beam < m_users.size(); ++beam)
    {
        PrefetchGains(beam + 1);
        GetKernels().addScaled(GetPilotEnergy(beam),
                               GetGains(beam),
                               sites,
                               &m_heardEnergy[GetPilot(beam) * sites]);
    }
}

} // namespace ns3::netmimo
