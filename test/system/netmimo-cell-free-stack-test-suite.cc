// SPDX-License-Identifier: GPL-2.0-only

#include "../support/netmimo-test-fading.h"
#include "../support/netmimo-test-lte.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-support.h"
#include "../support/netmimo-test-transfer.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

#include <deque>
#include <map>

namespace ns3::netmimo::tests::cell_free_stack_suite
{

namespace
{

/// Sixteen access points of four antennas on the square, with as many users.
struct SmallCells
{
    explicit SmallCells(const std::string& family)
    {
        layout.AssignStreams(1);
        mimo.SetPhyAttribute("Antennas", UintegerValue(4));
        mimo.SetPhyAttribute("Bandwidth", DoubleValue(5e6));
        mimo.SetPhyAttribute("TddPattern", StringValue("DU"));
        mimo.SetPlannerAttribute("Family", StringValue(family));
    }

    ~SmallCells()
    {
        Simulator::Destroy();
    }

    const Notices unread;
    SquareLayoutHelper layout{16};
    NetMimoHelper mimo{layout};
};

void
DeliversWhatItPlans(Check& t)
{
    std::map<Direction, double> ofPaper;
    for (const std::string processing : {"", "mr", "lpmmse", "pmmse"})
    {
        SmallCells cells(processing.empty()
                             ? "paper"
                             : "ns3::netmimo::CellFreePlanner[Processing=" + processing + "]");
        cells.mimo.SetMacAttribute("Saturated", BooleanValue(true));
        cells.mimo.SetMacAttribute("SaturatedUplink", BooleanValue(true));
        const TestNetwork network(cells.mimo, cells.layout, cells.layout.DropUsers(1));
        TestNetwork::Run(MilliSeconds(300));
        for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
        {
            const NetworkRecord record = network.stats.GetNetwork(direction);
            const std::string what = Concatenate(processing, ' ', static_cast<int>(direction));
            t.Between(2 * record.cellEfficiency / record.plannedEfficiency, 0.8, 1.1, what);
            const double gain =
                record.userMbpsGeomean /
                ofPaper.try_emplace(direction, record.userMbpsGeomean).first->second;
            t.Between(gain, processing == "pmmse" ? 1.2 : 0.85, 5, what);
        }
    }
}

void
CarriesTcpOnAnyLink(Check& t)
{
    for (const int variant : {0, 1, 2})
    {
        SmallCells cells("cell-free");
        cells.layout.SetSpeed(variant == 0 ? 0 : 3);
        if (variant > 0)
        {
            cells.mimo.SetPhyAttribute("LinkEngine", PathsFading::MakeEngine());
            cells.mimo.SetPhyAttribute("UserAntennas", UintegerValue(2));
            cells.mimo.SetPhyAttribute("SoundingPeriod",
                                       TimeValue(MilliSeconds(variant == 2 ? 5 : 0)));
            cells.mimo.SetHardwareAttribute("SitePhaseError", DoubleValue(5));
            cells.mimo.SetHardwareAttribute("FronthaulDelay", TimeValue(MicroSeconds(500)));
        }
        const TestNetwork network(
            cells.mimo,
            cells.layout,
            cells.layout.PlaceUsers({{120, 120, 0}, {130, 110, 0}, {125, 380, 0}}));
        const Ipv4InterfaceContainer addresses = network.InstallIpv4();
        std::deque<Transfer> transfers;
        for (uint32_t user = 0; user < 3; ++user)
        {
            transfers.emplace_back(network.gateway,
                                   network.users.Get(user),
                                   addresses.GetAddress(user + 1),
                                   60000 + user);
        }
        TestNetwork::Run(Seconds(3));
        for (const Transfer& transfer : transfers)
        {
            t.True(transfer.received == transfer.sent,
                   Concatenate("the bytes in variant ", variant));
        }
        t.True(network.stats.GetNetwork().fronthaulGbps > 0, "cell-free blocks have carried some");
    }
}

void
ServesAnLteStudy(Check& t)
{
    const Notices unread;
    LteTestStudy::SetUplink(true);
    LteTestStudy study(false);
    NetMimoLteHelper mimo;
    mimo.SetAttribute("Antennas", UintegerValue(2));
    mimo.SetPlannerAttribute("Family", StringValue("cell-free"));
    const Ptr<LteNetwork> network =
        mimo.Install(study.AddEnbs({{0, 0, 0}, {500, 0, 0}, {250, 430, 0}}));
    network->AssignStreams(1);
    study.AddUser({220, 100, 0}, 0);
    study.AddUser({280, 100, 0}, 1);
    study.AddUser({250, 200, 0}, 2);
    LteTestStudy::Run(200);
    for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
    {
        t.True(network->GetFronthaulBits(direction).begin()->second > 0, "sites cooperate");
        for (uint32_t user = 0; user < 3; ++user)
        {
            // Single sites could only take turns, for a third of 18 Mb/s each.
            t.Between(study.GetMbps(user, 100, direction), 7, 21, "Mb/s");
        }
    }
}

const Suite g_suite("netmimo-cell-free-stack",
                    {{"delivers what it plans", DeliversWhatItPlans},
                     {"carries TCP on any link", CarriesTcpOnAnyLink},
                     {"serves an LTE study", ServesAnLteStudy}});

} // namespace

} // namespace ns3::netmimo::tests::cell_free_stack_suite
