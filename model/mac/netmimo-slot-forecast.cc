// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-slot-forecast.h"

#include <algorithm>

namespace ns3::netmimo
{

void
SetUplinkPowers(std::vector<Transmission>& transmissions, const TddPhy& phy, double targetSnr)
{
    const GainTable& gains = phy.GetChannel()->GetGains();
    std::vector<uint32_t> blocksOfUser(gains.GetNUsers());
    for (const auto& transmission : transmissions)
    {
        ForEachServed(transmission, [&](const ServedUser& served) {
            blocksOfUser.at(served.user) += transmission.blocks;
        });
    }
    const double onOneBlock = phy.GetRelativeUserPower() * phy.GetBlocksPerSlot();
    for (auto& transmission : transmissions)
    {
        transmission.direction = Direction::UPLINK;
        for (auto& cluster : transmission.clusters)
        {
            for (auto& served : cluster.served)
            {
                served.dataPower = onOneBlock / blocksOfUser[served.user];
                for (const uint32_t site : cluster.sites)
                {
                    served.dataPower =
                        std::min(served.dataPower, targetSnr / gains.Get(served.user, site));
                }
            }
        }
    }
}

void
PredictSinrs(const std::vector<Transmission>& transmissions,
             const TddPhy& phy,
             std::vector<Allocation>& predicted)
{
    const GainTable& gains = phy.GetChannel()->GetGains();
    predicted.resize(gains.GetNUsers());
    std::for_each(predicted.begin(), predicted.end(), [](Allocation& runs) { runs.clear(); });
    for (const auto& transmission : transmissions)
    {
        const uint32_t symbols = transmission.blocks * phy.CountDataSymbols(transmission);
        for (const auto& parts :
             phy.GetLinkEngine()->Predict(transmission, gains, phy.GetNAntennas()))
        {
            predicted[parts.user].push_back({parts.GetSinr(), symbols});
        }
    }
}

} // namespace ns3::netmimo
