// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-downlink-report.h"

#include "netmimo-program.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace ns3::netmimo
{

namespace
{

void
DescribePackets(Table& table, const PacketCounters& packets)
{
    table.Add("offered_packets", packets.offered)
        .Add("delivered_packets", packets.delivered)
        .Add("queued_packets", packets.queued);
    for (const DropReason reason : DROP_REASONS)
    {
        table.Add(Concatenate("dropped_", reason), packets.GetDropped(reason));
    }
}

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
    const NetworkRecord network = stats.GetNetwork();
    summary.AddRow()
        .Add("scheme", scheme)
        .Add("cell_efficiency", network.cellEfficiency)
        .Add("cell_mbps", network.cellMbps)
        .Add("user_mbps_p5", network.userMbpsP5)
        .Add("user_mbps_geomean", network.userMbpsGeomean)
        .Add("bler", network.bler)
        .Add("unserved_users", network.unservedUsers)
        .Add("planned_efficiency", plan.GetEfficiency().network)
        .Add("precoder_fallbacks", network.precoderFallbacks);
    DescribePackets(summary, network.packets);

    const auto userRecords = stats.GetUsers();
    for (const auto& user : userRecords)
    {
        users.AddRow()
            .Add("scheme", scheme)
            .Add("node_id", user.nodeId)
            .Add("site_node_id", user.siteNodeId)
            .Add("x_m", user.position.x)
            .Add("y_m", user.position.y)
            .Add("bin", user.bin)
            .Add("mbps", user.mbps)
            .Add("delivered_bytes", user.counters.deliveredBytes)
            .Add("blocks", user.counters.blocks)
            .Add("mean_sinr_db", 10 * std::log10(user.counters.sinrSum / user.counters.blocks));
        DescribePackets(users, user.counters.packets);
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
