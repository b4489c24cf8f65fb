// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-ageing.h"
#include "netmimo-air-interface.h"
#include "netmimo-sounder.h"

#include <algorithm>

namespace ns3::netmimo
{

// How AirInterface draws the channels of a sounded carrier.

ChannelStore::Request
AirInterface::AskForCoarse(uint32_t site, uint32_t user, double seconds, bool carriesData)
{
    constexpr double mostHeldSeconds = 5e-3;
    constexpr double hardlyAged = 0.95; // Of the power, which also excludes J0's later peaks

    const uint32_t beam = m_index.GetBeam(user);
    if (!carriesData || m_sites[m_index.GetSiteRank(site)].roles[beam] == KNOWN ||
        m_transmission->IsCellFree())
    {
        return {user, carriesData ? ChannelStore::DATA : ChannelStore::SOUNDING, seconds, nullptr};
    }
    const GainTable& gains = m_index.GetTable();
    const Carrier& carrier = gains.GetCarrier();
    while (m_slow.size() <= beam)
    {
        const double meanAge = m_waitSeconds + carrier.blockSeconds + carrier.soundingSeconds / 2;
        m_slow.push_back(
            GetKeptPower(gains, m_index.GetUsers()[m_slow.size()], meanAge) > hardlyAged ? 1 : 0);
    }
    if (m_slow[beam] != 0)
    {
        return {user, ChannelStore::SOUNDING, m_occasion.seconds, nullptr};
    }
    const double span = std::min(carrier.soundingSeconds, mostHeldSeconds);
    return {user, ChannelStore::MID_PERIOD, (std::floor(seconds / span) + 0.5) * span, nullptr};
}

void
AirInterface::DrawSoundedSites(uint32_t block,
                               double slotSeconds,
                               GaussianSource& random,
                               uint64_t key,
                               bool carriesData)
{
    // Each site has a stream of its own, as their order depends on the thread.
    const uint64_t ofBlock =
        uint64_t{random.GetLanes().words[0]} << 32 | random.GetLanes().words[1];
    const std::vector<uint32_t>& sites = m_index.GetSites();
    for (size_t step = 0; step < sites.size(); ++step)
    {
        const uint32_t site =
            sites[(step + static_cast<size_t>(stagger * sites.size())) % sites.size()];
        GaussianSource ofSite(ofBlock, site);
        const FadingBlock all = Describe(site, block, slotSeconds, ofSite, key);
        MatrixView arrays = GetArrays(site);
        m_coarse.clear();
        for (size_t place = 0; place < all.users.size();)
        {
            std::complex<float>* channels = arrays.col(place * m_userAntennas).data();
            m_fine.clear();
            while (place < all.users.size() && !m_store->IsCoarse(site, all.users[place]))
            {
                m_fine.push_back(all.users[place++]);
            }
            if (m_fine.empty())
            {
                m_coarse.push_back(
                    AskForCoarse(site, all.users[place++], all.seconds, carriesData));
                m_coarse.back().channel = channels;
                continue;
            }
            m_fading->Draw({site, m_fine, all.gains, ofSite, all.seconds, all.frequencyHz, key},
                           MatrixView(channels, m_antennas, m_fine.size() * m_userAntennas));
        }
        m_store->DrawCoarse(site, block, key, m_coarse);
    }
}

void
AirInterface::DrawSounded(uint32_t block, double slotSeconds, GaussianSource& random, uint64_t key)
{
    const bool projects = m_userAntennas > 1 && !Combines();
    for (uint32_t beam = 0; projects && beam < m_index.GetUsers().size(); ++beam)
    {
        const uint32_t user = m_index.GetUsers()[beam];
        m_store->sounder->GetDirection(m_occasion,
                                       user,
                                       beam - m_index.GetBeam(user),
                                       &m_directions[size_t{beam} * m_userAntennas]);
    }
    if (!m_look)
    {
        DrawSoundedSites(block, slotSeconds, random, key, true);
    }
    for (const uint32_t site : m_index.GetSites())
    {
        if (m_look)
        {
            Draw(Describe(site, block, slotSeconds, random, key), false, GetArrays(site));
        }
        Miscalibrate(site, slotSeconds, random, key);
        if (projects)
        {
            Project(site);
        }
    }
    m_receivers.Start(m_index, Combines());
}

} // namespace ns3::netmimo
