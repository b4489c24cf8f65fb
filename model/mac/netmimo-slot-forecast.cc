// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-slot-forecast.h"

#include "../plan/netmimo-large-system.h"

namespace ns3::netmimo
{

void
SetUplinkPowers(std::vector<Transmission>& transmissions, const TddPhy& phy, double targetSnr)
{
    const GainTable& gains = phy.GetChannel()->GetGains();
    std::vector<uint32_t> blocksOfUser(gains.GetNUsers());
    for (const auto& transmission : transmissions)
    {
        for (const auto& cluster : transmission.clusters)
        {
            for (const auto& served : cluster.served)
            {
                ++blocksOfUser.at(served.user);
            }
        }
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

std::vector<Allocation>
PredictSinrs(const std::vector<Transmission>& transmissions, const TddPhy& phy)
{
    const GainTable& gains = phy.GetChannel()->GetGains();
    std::vector<Allocation> predicted(gains.GetNUsers());
    LargeSystem formula(phy.GetNAntennas());
    for (const auto& transmission : transmissions)
    {
        for (const SinrParts& parts : formula.Evaluate(transmission, gains))
        {
            predicted[parts.user].push_back({parts.GetSinr(), phy.CountDataSymbols(transmission)});
        }
    }
    return predicted;
}

} // namespace ns3::netmimo
