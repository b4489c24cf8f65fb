// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-cluster-queue.h"

#include <map>
#include <numeric>
#include <tuple>

namespace ns3::netmimo
{

ClusterQueue::ClusterQueue(const Plan& plan, const std::vector<uint32_t>& users)
{
    // A ring cycles through the bin's locations, so that any stretch of it covers them evenly.
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> countAtLocation;
    std::vector<std::tuple<uint32_t, uint32_t, uint32_t, uint32_t>> sorted;
    for (const uint32_t user : users)
    {
        const Place& place = plan.users[user].place;
        sorted.emplace_back(place.bin,
                            countAtLocation[{place.bin, place.turn}]++,
                            place.turn,
                            user);
    }
    std::sort(sorted.begin(), sorted.end());
    for (const auto& entry : sorted)
    {
        const uint32_t bin = std::get<0>(entry);
        if (m_rings.empty() || m_rings.back().bin != bin)
        {
            m_rings.push_back({bin, {}, 0});
        }
        m_rings.back().users.push_back(std::get<3>(entry));
    }
    m_clock = FairClock(m_rings.size());
    m_order.resize(m_rings.size());
    std::iota(m_order.begin(), m_order.end(), 0);
}

void
ClusterQueue::Pick(const Plan& plan,
                   const std::vector<uint32_t>& demand,
                   std::vector<uint32_t>& active)
{
    std::sort(m_order.begin(), m_order.end(), [this](size_t a, size_t b) {
        return std::make_pair(m_clock.GetStart(a), a) < std::make_pair(m_clock.GetStart(b), b);
    });
    double room = 1 + 1e-9;
    for (const size_t index : m_order)
    {
        Ring& ring = m_rings[index];
        const BinPlan& bin = plan.bins[ring.bin];
        const auto fitting = static_cast<uint32_t>(room * bin.activeUsers);
        uint32_t taken = 0;
        for (size_t seen = 0; seen < ring.users.size() && taken < fitting; ++seen)
        {
            const uint32_t user = ring.users[ring.next];
            ring.next = (ring.next + 1) % ring.users.size();
            if (demand[user] > 0)
            {
                active.push_back(user);
                ++taken;
            }
        }
        if (taken > 0)
        {
            const double used = 1.0 * taken / bin.activeUsers;
            m_clock.Charge(index, used, bin.share);
            room -= used;
        }
        // Letting a later bin squeeze in would move the clock past this one's claim.
        if (taken == fitting)
        {
            return;
        }
    }
}

} // namespace ns3::netmimo
