// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-plan.h"

#include <algorithm>

namespace ns3::netmimo
{

namespace
{

/// Seat t + m k belongs to the k-th user of turn t. Users beyond the last seat take a free one.
void
SeatUsers(std::vector<ServedUser>& served,
          const std::vector<UserPlan>& plans,
          uint32_t turns,
          uint32_t seats)
{
    std::vector<uint32_t> seatedOfTurn(turns);
    std::vector<bool> taken(seats);
    for (auto& user : served)
    {
        const uint32_t turn = plans[user.user].place.turn;
        user.pilot = turn + turns * seatedOfTurn[turn]++;
        if (user.pilot < seats)
        {
            taken[user.pilot] = true;
        }
    }
    uint32_t freeSeat = 0;
    for (auto& user : served)
    {
        if (user.pilot >= seats)
        {
            while (taken[freeSeat])
            {
                ++freeSeat;
            }
            user.pilot = freeSeat++;
        }
    }
}

} // namespace

Efficiency
Plan::GetEfficiency() const
{
    Efficiency sum;
    for (const auto& bin : bins)
    {
        sum.network += bin.share * bin.rate.network;
        sum.centre += bin.share * bin.rate.centre;
    }
    return sum;
}

Transmission
ComposeTransmission(const Mode& mode,
                    const std::vector<UserPlan>& plans,
                    const std::vector<uint32_t>& active,
                    double pilotPower)
{
    const Scheme& scheme = mode.scheme;
    std::vector<ClusterTransmission> clusters(mode.clusters.size());
    uint32_t seats = 0;
    for (const uint32_t user : active)
    {
        auto& served = clusters[plans[user].cluster].served;
        served.push_back({user, 0, 0, pilotPower});
        seats = std::max<uint32_t>(seats, served.size());
    }

    for (uint32_t rank = 0; rank + 1 < scheme.nullingClusters; ++rank)
    {
        for (const uint32_t user : active)
        {
            if (rank >= plans[user].nulls.size())
            {
                continue;
            }
            const Null null = plans[user].nulls[rank];
            auto& nulled = clusters[null.cluster].nulled;
            if (nulled.size() < size_t{scheme.nullingClusters - 1} * seats)
            {
                nulled.push_back({user, null.site});
            }
        }
    }

    Transmission transmission{scheme.pilotReuse * seats, {}};
    for (size_t index = 0; index < clusters.size(); ++index)
    {
        ClusterTransmission& cluster = clusters[index];
        if (cluster.served.empty())
        {
            continue;
        }
        cluster.sites = mode.clusters[index].sites;
        cluster.beamforming =
            scheme.nullingClusters == 0 ? Beamforming::SINGLE_USER : Beamforming::MULTI_USER;
        SeatUsers(cluster.served, plans, mode.turns, seats);
        for (auto& user : cluster.served)
        {
            user.pilot += mode.clusters[index].colour.codebook * seats;
            // The whole power goes into 1 / F of the band.
            user.dataPower = 1.0 * scheme.frequencyReuse / cluster.served.size();
        }
        transmission.clusters.push_back(std::move(cluster));
    }
    return transmission;
}

} // namespace ns3::netmimo
