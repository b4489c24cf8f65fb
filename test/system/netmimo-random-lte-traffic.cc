// SPDX-License-Identifier: GPL-2.0-only

#include "../support/netmimo-test-lte.h"
#include "../support/netmimo-test-transfer.h"
#include "netmimo-random-traffic.h"

#include "ns3/boolean.h"
#include "ns3/lte-enb-phy.h"
#include "ns3/string.h"

#include <list>

namespace ns3::netmimo::tests
{

namespace
{

void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

} // namespace

void
StudyLteTraffic(RandomStudy& study)
{
    const std::string rlc = study.Choose("rlc", "RlcUmAlways", "RlcAmAlways");
    const uint32_t blocks = study.Choose("resourceBlocks", 6, 15, 25, 25);
    const bool idealRrc = study.Choose("idealRrc", true, true, false);
    Config::SetDefault("ns3::LteEnbRrc::EpsBearerToRlcMapping", StringValue(rlc));
    Config::SetDefault("ns3::LteEnbNetDevice::DlBandwidth", UintegerValue(blocks));
    Config::SetDefault("ns3::LteEnbNetDevice::UlBandwidth", UintegerValue(blocks));
    Config::SetDefault("ns3::LteHelper::UseIdealRrc", BooleanValue(idealRrc));
    Config::SetDefault("ns3::LteEnbPhy::TxPower", DoubleValue(46));
    Config::SetDefault("ns3::LteUePhy::TxPower", DoubleValue(23));
    // After a radio link failure, stock LTE leaves a UE without its bearers.
    Config::SetDefault("ns3::LteUePhy::EnableRlfDetection", BooleanValue(false));
    Config::SetDefault("ns3::TcpSocketBase::MinRto", TimeValue(MilliSeconds(100)));
    Config::SetDefault("ns3::TcpSocket::ConnTimeout", TimeValue(MilliSeconds(200)));
    LteTestStudy lte(true);
    const auto places = ScatterSites(study.random, study.Choose("cells", 1, 2, 3), 4000);
    const bool uplink = study.Choose("uplink", false, true, true);
    LteTestStudy::SetUplink(uplink);
    const std::string carriers = study.Choose("carriers", "one", "one", "aggregated", "by cell");
    if (carriers == "aggregated")
    {
        lte.AggregateCarriers();
    }
    for (uint32_t enb = 0; enb < places.size(); ++enb)
    {
        const uint32_t earfcn = 100 + (carriers == "by cell" ? 300 * (enb % 2) : 0);
        lte.lte->SetEnbDeviceAttribute("DlEarfcn", UintegerValue(earfcn));
        lte.lte->SetEnbDeviceAttribute("UlEarfcn", UintegerValue(18000 + earfcn));
        lte.AddEnbs({places[enb]});
    }
    const IrregularLayoutHelper layout(places);
    const uint32_t antennas = study.Choose("antennas", 2, 8, 32);
    const bool apart = places.size() > 1 && study.Choose("networkPerCell", false, false, true);
    for (uint32_t enb = 0; enb < (apart ? places.size() : 1); ++enb)
    {
        LteTestStudy::AddMimo(apart ? lte.enbs.Get(enb) : lte.enbs, antennas);
    }
    const uint32_t count = study.Record("users", 1 + study.random() % 4);
    const NodeContainer users =
        CreateUsers(study, *layout.GetLayout(), count, study.Choose("speed", 0, 0, 30));
    std::list<Datagrams> flows;
    for (uint32_t user = 0; user < count; ++user)
    {
        const Vector position = users.Get(user)->GetObject<MobilityModel>()->GetPosition();
        lte.AddIdleUser(users.Get(user));
        lte.AttachLast(layout.GetLayout()->FindNearestSite(ToPoint(position)));
        flows.emplace_back(lte.epc->GetPgwNode(),
                           users.Get(user),
                           lte.addresses.GetAddress(user),
                           100);
        if (uplink)
        {
            flows.emplace_back(users.Get(user),
                               lte.epc->GetPgwNode(),
                               lte.epc->GetUeDefaultGatewayAddress(),
                               100 + user);
        }
        if (study.Choose("bearer", false, true))
        {
            const QosClass qos = DrawClass(study);
            GbrQosInformation rates;
            rates.gbrDl = rates.gbrUl = qos.guaranteedRate.GetBitRate();
            rates.mbrDl = rates.mbrUl = qos.maximumRate.GetBitRate();
            lte.AddBearer(user,
                          {Pick(study.random, EpsBearer::GBR_GAMING, EpsBearer::NGBR_IMS), rates},
                          100);
        }
    }

    const double from = study.Uniform(0.15, 0.3);
    const double until = from + study.Choose("outage", 0.0, 0.02, 0.1, 0.1, 0.7);
    if (study.Choose("switchOff", false, true))
    {
        const Ptr<LteEnbPhy> phy = DynamicCast<LteEnbNetDevice>(lte.enbs.Get(0))->GetPhy();
        After(Seconds(from), [=] { phy->SetTxPower(-100); });
        After(Seconds(until), [=] { phy->SetTxPower(46); });
    }
    else
    {
        ScheduleAbsence(users.Get(0), from, until);
    }
    for (Datagrams& flow : flows)
    {
        flow.Chatter(study, 0.1, until + 0.1);
    }
    RunUntil(0.1);
    std::optional<Transfer> transfer;
    const std::string tcp = study.Choose("tcp", "none", "down", "down", "up");
    if (tcp == "down")
    {
        transfer.emplace(lte.epc->GetPgwNode(), users.Get(0), lte.addresses.GetAddress(0), 40000);
    }
    if (tcp == "up" && uplink)
    {
        transfer.emplace(users.Get(0),
                         lte.epc->GetPgwNode(),
                         lte.epc->GetUeDefaultGatewayAddress(),
                         40000);
    }
    const auto endOfProbed = std::next(flows.begin(), uplink ? 2 : 1);
    std::for_each(flows.begin(), endOfProbed, [=](Datagrams& flow) { flow.Probe(until + 0.4); });
    const auto isDone = [&] {
        const auto hasProbes = [](const Datagrams& flow) {
            return flow.CountProbes() >= PROBES - 2;
        };
        return std::all_of(flows.begin(), endOfProbed, hasProbes) &&
               (!transfer || transfer->received == transfer->sent);
    };
    for (double end = until + 0.7; end < until + 20; end += 0.2)
    {
        RunUntil(end);
        if (isDone())
        {
            break;
        }
    }
    study.Expect(isDone(),
                 "service has not resumed: ",
                 flows.front().CountProbes(),
                 " and ",
                 std::prev(endOfProbed)->CountProbes(),
                 " probes arrived");
    for (const Datagrams& flow : flows)
    {
        study.Expect(flow.damaged == 0, flow.damaged, " datagrams came twice or damaged");
    }
    std::for_each(flows.begin(), endOfProbed, [&](const Datagrams& flow) {
        study.Expect(rlc != "RlcAmAlways" || !isDone() || flow.CountMissing() <= 2,
                     "RLC AM has lost ",
                     flow.CountMissing(),
                     " datagrams");
    });
}

} // namespace ns3::netmimo::tests
