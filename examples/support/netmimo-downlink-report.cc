// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-downlink-report.h"

#include "../../helper/netmimo-record-columns.h"
#include "netmimo-program.h"

#include <iostream>

namespace ns3::netmimo
{

namespace
{

void
ExplainUnserved(const std::string& scheme, const std::vector<UserRecord>& users)
{
    size_t unserved = 0;
    size_t withoutBeam = 0;
    size_t withDrops = 0;
    for (const auto& user : users)
    {
        if (user.mbps == 0)
        {
            const bool dropped =
                user.counters.packets.GetDropped() > 0 || user.counters.transportBlockErrors > 0;
            ++unserved;
            withDrops += dropped ? 1 : 0;
            withoutBeam += !dropped && user.counters.blocks == 0 ? 1 : 0;
        }
    }
    if (unserved > 0)
    {
        std::cerr << "Note: " << scheme << " delivered nothing to " << unserved
                  << " users: " << withDrops << " had drops or block errors, " << withoutBeam
                  << " were never scheduled, and " << unserved - withDrops - withoutBeam
                  << " got too few bits for a packet, which a longer --duration mends.\n";
    }
}

} // namespace

void
DownlinkReport::Add(const std::string& scheme, const Layout& layout, const StatsHelper& stats)
{
    const Plan& plan = stats.GetPlan();
    const NetworkRecord up = stats.GetNetwork(Direction::UPLINK);
    Describe(summary.AddRow().Add("scheme", scheme), stats.GetNetwork());
    summary.Add("planned_efficiency", plan.GetEfficiency().network)
        .Add("uplink_cell_mbps", up.cellMbps)
        .Add("uplink_bler", up.bler);

    const auto userRecords = stats.GetUsers();
    for (const auto& user : userRecords)
    {
        Describe(users.AddRow().Add("scheme", scheme), user);
    }
    for (const auto& user : stats.GetUsers(Direction::UPLINK))
    {
        Describe(uplink.AddRow().Add("scheme", scheme), user);
    }
    ExplainUnserved(scheme, userRecords);

    const auto binRecords = stats.GetBins();
    for (uint32_t bin = 0; bin < binRecords.size(); ++bin)
    {
        DescribeBin(bins.AddRow().Add("scheme", scheme), layout, plan, bin);
        bins.Add("users", binRecords[bin].users)
            .Add("delivered_bit_per_symbol", binRecords[bin].efficiency)
            .Add("user_mbps", binRecords[bin].userMbps);
    }
}

} // namespace ns3::netmimo
