// SPDX-License-Identifier: GPL-2.0-only

// What must hold in any valid network, and between networks.

#include "../../model/link/analysis/netmimo-power-budget.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-support.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

#include <algorithm>
#include <set>
#include <sstream>

namespace ns3::netmimo::tests::robustness_suite
{
namespace
{

/// Watches every slot of one network.
struct Watcher
{
    void OnSinr(uint32_t /* node */, uint32_t /* block */, const SinrParts& parts)
    {
        for (const auto part : PARTS)
        {
            t.Between(parts.*part, 0, 1e30, what + ": a finite power");
        }
        ++sinrs;
    }

    void OnData(const std::vector<Transmission>& transmissions)
    {
        const GainTable& gains = phy->GetChannel()->GetGains();
        std::vector<double> ofSites(gains.GetNSites());
        std::vector<double> ofUsers(gains.GetNUsers());
        for (const Transmission& transmission : transmissions)
        {
            const bool uplink = transmission.direction == Direction::UPLINK;
            for (const ClusterTransmission& cluster : transmission.clusters)
            {
                std::set<uint32_t> pilots;
                for (const ServedUser& served : cluster.served)
                {
                    t.True(pilots.insert(served.pilot).second, what + ": distinct pilots");
                    t.Between(served.pilotPower, 0, phy->GetRelativePilotPower(), what);
                    ofUsers[served.user] += uplink ? served.dataPower * transmission.blocks : 0;
                }
            }
            if (!uplink)
            {
                PowerBudget(phy->GetNAntennas()).AddSitePowers(transmission, gains, ofSites);
            }
        }
        const double blocks = phy->GetBlocksPerSlot() * (1 + 1e-9);
        t.Between(*std::max_element(ofSites.begin(), ofSites.end()), 0, blocks, what + ": sites");
        t.Between(*std::max_element(ofUsers.begin(), ofUsers.end()),
                  0,
                  blocks * phy->GetRelativeUserPower(),
                  what + ": users");
    }

    Check& t;
    Ptr<TddPhy> phy;
    std::string what;
    uint64_t sinrs{0};
};

void
RandomNetworksKeepTheirInvariants(Check& t)
{
    std::mt19937 random(8);
    uint64_t delivered = 0;
    for (int trial = 0; trial < 80; ++trial)
    {
        LayoutHelper layout = std::array<LayoutHelper, 4>{
            HexLayoutHelper(Pick(random, 1, 3, 7)),
            LineLayoutHelper(Pick(random, 1, 2, 6)),
            SquareLayoutHelper(4),
            IrregularLayoutHelper(ScatterSites(random, Pick(random, 1, 2, 5), 4000))}[trial % 4];
        layout.AssignStreams(trial);
        layout.SetSpeed(Pick(random, 0, 0, 60));
        NetMimoHelper mimo =
            Pick(random, true, false) ? NetMimoHelper(layout) : MakePaperHelper(layout);
        mimo.SetPhyAttribute("Bandwidth", DoubleValue(Pick(random, 0.5e6, 2e6)));
        mimo.SetPhyAttribute("Antennas", UintegerValue(1 + random() % 16));
        mimo.SetPhyAttribute("BlockLength", UintegerValue(Pick(random, 14, 40, 84)));
        mimo.SetPhyAttribute("PilotPower", DoubleValue(Pick(random, 10, 46)));
        mimo.SetPhyAttribute("TddPattern", StringValue(Pick(random, "DU", "DDDF", "F")));
        const std::string fading = Pick(random, "Rayleigh", "Rayleigh", "Correlated", "Rician");
        const std::string precoder =
            Pick(random, "ZeroForcing", "ZeroForcing", "Regularised", "MultiCellMmse");
        mimo.SetPhyAttribute("LinkEngine",
                             StringValue(Concatenate("ns3::netmimo::",
                                                     Pick(random, "Fast", "Exact"),
                                                     "LinkEngine[Fading=ns3::netmimo::",
                                                     fading,
                                                     "Fading|Precoder=ns3::netmimo::",
                                                     precoder,
                                                     "Precoder]")));
        mimo.SetMacAttribute("RlcMode", StringValue(Pick(random, "um", "am")));
        mimo.SetMacAttribute("QueueSize", StringValue(Pick(random, "3p", "1MB")));
        mimo.SetChannelAttribute("Shadowing", DoubleValue(Pick(random, 0, 8)));
        const auto schemes = mimo.CreatePlanner()->GetCandidates(mimo.GetSystemModel());
        const std::string scheme = Concatenate(schemes[random() % schemes.size()]);
        mimo.SetPlannerAttribute("Scheme", StringValue(trial % 3 == 0 ? scheme : "mixed"));
        mimo.SetPlannerAttribute("Family", StringValue(trial % 3 == 1 ? "extended" : "paper"));
        mimo.SetPlannerAttribute("SearchRounds", UintegerValue(2));

        const TestNetwork network(mimo, layout, layout.DropUsers(1 + random() % 6));
        Watcher watcher{t, network.mac->GetPhy(), Concatenate("trial ", trial)};
        watcher.phy->TraceConnectWithoutContext("Data", MakeCallback(&Watcher::OnData, &watcher));
        watcher.phy->TraceConnectWithoutContext("Sinr", MakeCallback(&Watcher::OnSinr, &watcher));
        watcher.phy->TraceConnectWithoutContext("UplinkSinr",
                                                MakeCallback(&Watcher::OnSinr, &watcher));
        std::map<Direction, uint64_t> received;
        for (uint32_t index = 0; index < network.devices.GetN(); ++index)
        {
            const auto count = +[](uint64_t* packets, Ptr<const Packet>) { ++*packets; };
            network.devices.Get(index)->TraceConnectWithoutContext(
                "MacRx",
                MakeBoundCallback(count,
                                  &received[index == 0 ? Direction::UPLINK : Direction::DOWNLINK]));
        }
        for (int packet = 0; packet < 100; ++packet)
        {
            const uint32_t user = random() % network.users.GetN();
            network.Send(user, Create<Packet>(1 + random() % 400));
            network.devices.Get(user + 1)->Send(Create<Packet>(1 + random() % 50),
                                                network.devices.Get(0)->GetAddress(),
                                                1);
        }
        TestNetwork::Run(MilliSeconds(10));

        t.True(watcher.sinrs > 0, watcher.what + ": there were blocks");
        for (const auto& [direction, count] : received)
        {
            const PacketCounters packets = network.stats.GetNetwork(direction).counters.packets;
            t.Equal(packets.offered, 100, watcher.what + ": offered");
            t.Equal(packets.delivered, count, watcher.what + ": delivered");
            t.Equal(packets.delivered + packets.queued + packets.GetDropped(), 100, watcher.what);
            delivered += count;
        }
        Simulator::Destroy();
    }
    t.True(delivered > 4000, "packets flowed");
}

/// A small saturated network, with all its random streams fixed.
TestNetwork
Install(const NetMimoHelper& mimo, LayoutHelper layout)
{
    layout.AssignStreams(0);
    return {mimo, layout, layout.DropUsers(5)};
}

NetMimoHelper
MakeBusyHelper(const LayoutHelper& layout, const std::string& engine)
{
    NetMimoHelper mimo = MakeSmallHelper(layout);
    mimo.SetPhyAttribute("LinkEngine", StringValue("ns3::netmimo::" + engine + "LinkEngine"));
    mimo.SetMacAttribute("Saturated", BooleanValue(true));
    mimo.SetMacAttribute("SaturatedUplink", BooleanValue(true));
    mimo.SetChannelAttribute("Shadowing", DoubleValue(4));
    return mimo;
}

std::string
Summarise(const TestNetwork& network)
{
    std::ostringstream text;
    network.stats.WriteNetworkCsv(text);
    network.stats.WriteNetworkCsv(text, Direction::UPLINK);
    return text.str();
}

void
NetworksDoNotDisturbEachOther(Check& t)
{
    const HexLayoutHelper hexagons(3);
    const LineLayoutHelper line(4);
    for (const std::string engine : {"Fast", "Exact"})
    {
        const NetMimoHelper first = MakeBusyHelper(hexagons, engine);
        NetMimoHelper second = MakeBusyHelper(line, engine);
        second.SetPlannerAttribute("Family", StringValue("extended"));
        second.SetPlannerAttribute("SearchRounds", UintegerValue(2));
        const auto runAlone = [](const NetMimoHelper& mimo, const LayoutHelper& layout) {
            const TestNetwork network = Install(mimo, layout);
            TestNetwork::Run(MilliSeconds(20));
            std::string summary = Summarise(network);
            Simulator::Destroy();
            return summary;
        };
        const std::string firstAlone = runAlone(first, hexagons);
        const std::string secondAlone = runAlone(second, line);
        t.True(firstAlone != secondAlone, "the networks differ");
        t.True(runAlone(first, hexagons) == firstAlone, "a later simulation in one process");

        const TestNetwork networks[] = {Install(first, hexagons),
                                        Install(second, line),
                                        Install(first, hexagons)};
        TestNetwork::Run(MilliSeconds(20));
        t.True(Summarise(networks[0]) == firstAlone, "beside others");
        t.True(Summarise(networks[1]) == secondAlone, "with other slots");
        t.True(Summarise(networks[2]) == firstAlone, "from the same helper");
        Simulator::Destroy();
    }
}

void
DamagedSchemesAreReadOrRefused(Check& t)
{
    const std::string letters("0139,()FCJQ -+.e\n\xFF\0", 19);
    const SystemModel system = NetMimoHelper(HexLayoutHelper()).GetSystemModel();
    std::mt19937 random(1);
    int read = 0;
    for (int trial = 0; trial < 5000; ++trial)
    {
        std::string text =
            Pick(random, "3,3,1,1", "(1, 3, 7, 3)", "F1C1J0Q1", "999999999,3,1,999999999");
        for (uint32_t edit = random() % 3; edit < 3; ++edit)
        {
            const size_t at = random() % text.size();
            const size_t removed = random() % 2;
            text.replace(at, removed, 1, letters[random() % letters.size()]);
        }
        try
        {
            const Scheme scheme = Scheme::Parse(text);
            t.True(Scheme::Parse(Concatenate(scheme)) == scheme, text + " reads back");
            ++read;
            scheme.Check(system);
        }
        catch (const ConfigError& error)
        {
            const std::string message = error.what();
            t.True(message.find("; ") != std::string::npos &&
                       message.find('\n') == std::string::npos,
                   message);
        }
    }
    t.Between(read, 100, 4900, "both outcomes occur");
}

const Suite g_suite("netmimo-robustness",
                    {{"random networks keep their invariants", RandomNetworksKeepTheirInvariants},
                     {"networks do not disturb each other", NetworksDoNotDisturbEachOther},
                     {"damaged schemes are read or refused", DamagedSchemesAreReadOrRefused}});

} // namespace
} // namespace ns3::netmimo::tests::robustness_suite
