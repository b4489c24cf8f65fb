// SPDX-License-Identifier: GPL-2.0-only

#include "../support/netmimo-test-transfer.h"
#include "netmimo-random-traffic.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/netmimo-tr38901-channel.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/three-gpp-propagation-loss-model.h"
#include "ns3/traffic-control-helper.h"

#include <list>

namespace ns3::netmimo::tests
{

namespace
{

NetMimoHelper
DrawHelper(RandomStudy& study, const LayoutHelper& layout, bool roomyQueues)
{
    NetMimoHelper mimo(layout);
    mimo.SetPhyAttribute("Antennas", UintegerValue(study.Choose("antennas", 4, 8, 32)));
    mimo.SetPhyAttribute("Bandwidth", DoubleValue(study.Choose("bandwidth", 1.4e6, 5e6, 20e6)));
    mimo.SetPhyAttribute(
        "TddPattern",
        StringValue(study.Choose("pattern", "DDDDDDDDDF", "DU", "DDDU", "F", "UF")));
    const std::string code = study.Choose("code", "Mcs", "Mcs", "Mcs", "Shannon");
    mimo.SetPhyAttribute("RateModel", StringValue("ns3::netmimo::" + code + "RateModel"));
    mimo.SetMacAttribute("MaxRetransmissions", UintegerValue(study.Choose("harq", 3, 3, 3, 2, 6)));
    mimo.SetMacAttribute("QueueSize", StringValue(roomyQueues ? "1MB" : "8p"));
    mimo.SetChannelAttribute("Shadowing", DoubleValue(study.Choose("shadowing", 0, 6)));
    mimo.SetPlannerAttribute(
        "Scheme",
        StringValue(study.Choose("scheme", "mixed", "mixed", "1,1,0,1", "1,1,1,1")));
    const std::string fairness = study.Choose("fairness", "Alpha", "Alpha", "MaxMin");
    mimo.SetPlannerAttribute("Fairness", StringValue("ns3::netmimo::" + fairness + "Fairness"));
    const std::string loss = study.Choose("loss", "paper", "paper", "paper", "Friis", "3GPP");
    if (loss == "Friis")
    {
        mimo.SetPropagationLossModel(CreateObject<FriisPropagationLossModel>());
    }
    if (loss == "3GPP")
    {
        const auto model = CreateObject<ThreeGppUmiStreetCanyonPropagationLossModel>();
        model->SetFrequency(2e9);
        model->SetChannelConditionModel(CreateObject<NeverLosChannelConditionModel>());
        mimo.SetPropagationLossModel(model);
    }
    if (RngSeedManager::GetRun() % 20 == 2)
    {
        // Rays are dear, so their band is narrow.
        mimo.SetPhyAttribute("Bandwidth", DoubleValue(study.Record("bandwidth of rays", 1.4e6)));
        mimo.SetPropagationLossModel(CreateObjectWithAttributes<Tr38901Channel>(
            "Environment",
            StringValue(study.Choose("rays", "uma", "umi", "rma")),
            "Frequency",
            DoubleValue(0.7e9)));
    }
    return mimo;
}

/// What the trace sources of one network have reported.
struct Traced
{
    void OnDelivery(Ptr<const Packet> /* packet */)
    {
        ++delivered;
        latest = Simulator::Now();
    }

    void OnDrop(Ptr<const Packet> /* packet */, uint32_t /* node */, DropReason /* reason */)
    {
        ++dropped;
        latest = Simulator::Now();
    }

    uint64_t delivered{0};
    uint64_t dropped{0};
    Time latest; //!< Of either
};

} // namespace

void
StudyNativeTraffic(RandomStudy& study)
{
    LayoutHelper layout = study.DrawLayout();
    layout.SetHeights(study.Choose("height", 1.5, 10.0), 1.5);
    const bool roomy = study.Choose("roomyQueues", true, true, false);
    NetMimoHelper mimo = DrawHelper(study, layout, roomy);
    study.DrawLink(mimo, study.GetDescription().find(" rays=") != std::string::npos);
    const std::string rlc = study.Choose("rlc", "um", "am");
    mimo.SetMacAttribute("RlcMode", StringValue(rlc));
    const auto cut = CreateObjectWithAttributes<RateErrorModel>("ErrorRate", DoubleValue(1));
    cut->Disable();
    mimo.SetPhyAttribute("ErrorModel", PointerValue(cut));

    const auto gateway = CreateObject<Node>();
    const NodeContainer sites = layout.CreateSites();
    const uint32_t count = study.Record("users", 1 + study.random() % 6);
    const NodeContainer users =
        CreateUsers(study, *layout.GetLayout(), count, study.Choose("speed", 0, 0, 30));
    const uint32_t perInstall = study.Choose("usersPerInstall", count, count, 1U);
    NetDeviceContainer devices;
    for (uint32_t first = 0; first < count; first += perInstall)
    {
        const auto added = mimo.Install(gateway, sites, perInstall == 1 ? users.Get(first) : users);
        std::for_each(added.Begin() + (first > 0 ? 1 : 0), added.End(), [&](auto device) {
            devices.Add(device);
        });
    }
    NetMimoHelper::AssignStreams(devices, 1);
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(NodeContainer(gateway, users));
    if (study.Choose("fifoDisc", false, false, true))
    {
        TrafficControlHelper control;
        control.SetRootQueueDisc("ns3::FifoQueueDisc");
        control.Install(devices.Get(0));
    }
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);

    // The longest outage outlasts RLC AM's patience.
    const double from = study.Uniform(0.02, 0.2);
    const double until = from + study.Choose("outage", 0.0, 0.05, 0.05, 0.3, 0.3, 1.5, 11.0);
    if (study.Choose("cutAll", false, true))
    {
        After(Seconds(from), [=] { cut->Enable(); });
        After(Seconds(until), [=] { cut->Disable(); });
    }
    else
    {
        ScheduleAbsence(users.Get(0), from, until);
    }
    const int bearers = study.Choose("bearers", 0, 0, 1, 2);
    for (uint8_t dscp = 1; dscp <= bearers; ++dscp)
    {
        NetMimoHelper::AddBearer(devices, {Concatenate(+dscp), DrawClass(study), dscp});
    }
    std::list<Datagrams> flows;
    for (uint32_t user = 0; user < count; ++user)
    {
        flows.emplace_back(gateway,
                           users.Get(user),
                           addresses.GetAddress(user + 1),
                           100,
                           study.random() % 3);
        flows.emplace_back(users.Get(user),
                           gateway,
                           addresses.GetAddress(0),
                           100 + user,
                           study.random() % 3);
    }
    for (Datagrams& flow : flows)
    {
        flow.Chatter(study, 0, until + 0.1);
    }
    for (int packet = 0; packet < 700 && until - from > 1; ++packet) // Past half of RLC's numbers
    {
        flows.front().Burst(from + 0.002 * packet, 1, 20);
    }
    const std::string tcp = study.Choose("tcp", "none", "down", "up");
    std::optional<Transfer> transfer;
    Config::SetDefault("ns3::TcpSocket::DataRetries", UintegerValue(20));
    if (tcp != "none")
    {
        const uint32_t to = tcp == "down" ? 1 : 0;
        transfer.emplace(devices.Get(1 - to)->GetNode(),
                         devices.Get(to)->GetNode(),
                         addresses.GetAddress(to),
                         60000);
    }
    const double probesAt = until + 2;
    std::for_each_n(flows.begin(), 2, [=](Datagrams& flow) { flow.Probe(probesAt); });

    Traced traced;
    const Ptr<CentralMac> mac = DynamicCast<RadioNetDevice>(devices.Get(0))->GetMac();
    mac->TraceConnectWithoutContext("Drop", MakeCallback(&Traced::OnDrop, &traced));
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        (*device)->TraceConnectWithoutContext("MacRx", MakeCallback(&Traced::OnDelivery, &traced));
    }
    // There is no Simulator::Stop. A weak user may rightly need long, and under an ideal code for
    // ever.
    const StatsHelper stats(devices);
    const bool ideal = mac->GetPhy()->GetRateModel()->IsIdeal();
    const double deadline = probesAt + (ideal ? 1 : 60);
    bool ended = true;
    mac->GetPhy()->TraceConnectWithoutContext(
        "Training",
        MakeBoundCallback(
            +[](bool* inTime, double seconds, const std::vector<Transmission>&) {
                if (Simulator::Now() > Seconds(seconds))
                {
                    *inTime = false;
                    Simulator::Stop();
                }
            },
            &ended,
            deadline));
    Simulator::Run();

    study.Expect(ended || ideal || traced.latest > Seconds(deadline - 40),
                 "the run neither ends nor moves packets");
    PacketCounters packets = stats.GetNetwork().counters.packets;
    packets += stats.GetNetwork(Direction::UPLINK).counters.packets;
    study.Expect(packets.offered == packets.delivered + packets.queued + packets.GetDropped() &&
                     packets.delivered == traced.delivered &&
                     packets.GetDropped() ==
                         traced.dropped + packets.GetDropped(DropReason::TRAFFIC_CONTROL),
                 "the accounts disagree with the traces");
    study.Expect(!ended || packets.queued == 0, packets.queued, " packets stay queued for ever");
    size_t missing = 0;
    for (const Datagrams& flow : flows)
    {
        missing += flow.CountMissing();
        study.Expect(flow.damaged == 0, flow.damaged, " datagrams came twice or damaged");
    }
    const uint64_t explained = packets.GetDropped() + packets.queued;
    study.Expect(tcp == "none" ? missing == explained : missing <= explained,
                 missing,
                 " datagrams are missing, and the accounts explain ",
                 explained);
    std::for_each_n(flows.begin(), 2, [&](const Datagrams& flow) {
        study.Expect(!ended || flow.CountProbes() >= (roomy ? PROBES - 2 : 1),
                     flow.CountProbes(),
                     " probes arrived");
    });
    study.Expect(!transfer || !ended || transfer->received == transfer->sent, "TCP did not finish");
}

} // namespace ns3::netmimo::tests
