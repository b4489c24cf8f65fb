// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mode.h"

#include <algorithm>
#include <utility>

namespace ns3::netmimo
{

Transmission
ComposeTransmission(const Mode& mode,
                    const std::vector<Assignment>& assignments,
                    const std::vector<uint32_t>& active,
                    double pilotPower)
{
    const Scheme& scheme = mode.scheme;
    std::vector<ClusterTransmission> clusters(mode.clusters.size());
    // Each list is sized first, as growing by doubling would allocate it five times or so.
    std::vector<uint32_t> loads(clusters.size());
    uint32_t load = 0;
    for (const uint32_t user : active)
    {
        load = std::max(load, ++loads[assignments[user].cluster]);
    }
    for (const uint32_t user : active)
    {
        auto& served = clusters[assignments[user].cluster].served;
        served.reserve(loads[assignments[user].cluster]);
        served.push_back({user, static_cast<uint32_t>(served.size()), 0, pilotPower});
    }

    std::vector<size_t> nulledStreams(scheme.nullingClusters > 1 ? clusters.size() : 0);
    for (uint32_t rank = 0; rank + 1 < scheme.nullingClusters; ++rank)
    {
        for (auto next = active.begin(); next != active.end();)
        {
            const uint32_t user = *next;
            const auto first = std::exchange(
                next,
                std::find_if(next, active.end(), [user](uint32_t other) { return other != user; }));
            if (rank >= assignments[user].nulls.size())
            {
                continue;
            }
            const Null null = assignments[user].nulls[rank];
            const size_t most =
                mode.ScaleTo(null.cluster, uint64_t{scheme.nullingClusters - 1} * load);
            if (size_t& taken = nulledStreams[null.cluster]; taken + (next - first) <= most)
            {
                taken += next - first;
                clusters[null.cluster].nulled.reserve(std::min(most, active.size()));
                clusters[null.cluster].nulled.push_back({user, null.site});
            }
        }
    }

    Transmission transmission{scheme.pilotReuse * load, {}};
    transmission.clusters.reserve(std::min(clusters.size(), active.size()));
    for (size_t index = 0; index < clusters.size(); ++index)
    {
        ClusterTransmission& cluster = clusters[index];
        if (cluster.served.empty())
        {
            continue;
        }
        const Cluster& planned = mode.clusters[index];
        cluster.sites = planned.sites;
        cluster.beamforming =
            scheme.nullingClusters == 0 ? Beamforming::SINGLE_USER : Beamforming::MULTI_USER;
        for (auto& user : cluster.served)
        {
            user.pilot += planned.colour.codebook * load;
            // The paper's F / S: the whole power goes into 1 / F of the band.
            user.dataPower = planned.power * scheme.frequencyReuse / cluster.served.size();
        }
        transmission.clusters.push_back(std::move(cluster));
    }
    ForEachUser(transmission, [](ServedUser& first, uint32_t streams) {
        std::for_each(&first, &first + streams, [streams](ServedUser& stream) {
            stream.pilotPower /= streams;
        });
    });
    return transmission;
}

} // namespace ns3::netmimo
