// SPDX-License-Identifier: GPL-2.0-only

// The packet-level run: the chosen scheme and, on the same users, single-user beamforming.

#include "support/netmimo-downlink-report.h"
#include "support/netmimo-program.h"
#include "support/netmimo-traffic.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;
using namespace ns3::netmimo;

namespace
{

/// What is the same for both schemes.
struct Scenario
{
    std::string traffic;
    uint32_t packetBytes;
    double offeredMbpsPerCell;
    Time duration;
};

void
Simulate(Deployment& deployment,
         const Scenario& scenario,
         NetMimoHelper mimo,
         DownlinkReport& report)
{
    mimo.SetMacAttribute("Saturated", BooleanValue(scenario.traffic == "saturated"));
    const auto [devices, sites, users, nextStream] = deployment.Install(mimo);
    if (scenario.traffic == "tcp")
    {
        InstallTcpLoad(devices);
    }
    if (scenario.traffic == "udp")
    {
        const double userBitsPerSecond =
            1e6 * scenario.offeredMbpsPerCell * sites.GetN() / users.GetN();
        InstallUdpLoad(devices,
                       scenario.packetBytes,
                       Seconds(8.0 * scenario.packetBytes / userBitsPerSecond));
    }

    const std::string scheme = GetSchemeLabel(mimo);
    ShowProgress(scheme, scenario.duration);
    const StatsHelper stats(devices);
    Simulator::Stop(scenario.duration);
    Simulator::Run();
    report.Add(scheme, deployment, sites, stats);
    Simulator::Destroy();
}

void
Main(int argc, char* argv[])
{
    Flags flags(__FILE__, "Deliver packets through uplink training, precoding and scheduling.");
    AddCommonFlags(flags, "mcs");
    AddPacketFlags(flags);
    AddWholeCellFlags(flags);
    Deployment::AddFlags(flags, "48");
    flags.Add("traffic",
              "udp, tcp for one endless download per user with 512 kB buffers, or saturated to "
              "fill the MAC without an IP stack",
              "udp");
    flags.Add("offeredLoad", "UDP payload offered to the users of each cell, in Mb/s", "1500");
    flags.Add("packetSize", "UDP payload of each packet, in bytes", "200");
    flags.Add("duration", "simulated time; 0.008s, and 0.1s for tcp");
    SizeTcpForTheLink();
    flags.Parse(argc, argv);

    Deployment deployment(flags);
    NetMimoHelper mimo = deployment.MakeHelper(flags);
    ApplyPacketFlags(flags, mimo);
    const std::string& traffic = flags.GetChoice("traffic", {"saturated", "udp", "tcp"});
    const Time slot = mimo.CreatePhy()->GetSlotDuration();
    const Scenario scenario{traffic,
                            flags.GetWhole("packetSize", 16, 65507),
                            flags.GetReal("offeredLoad", 0.001, 100000),
                            flags.IsGiven("duration")
                                ? flags.GetTime("duration", slot, Days(1))
                                : Max(slot, MilliSeconds(traffic == "tcp" ? 100 : 8))};
    const bool csv = WantsCsv(flags);
    const bool plots = WantsPlots(flags);
    const OutputFolder output(flags.GetText("outputDir"), flags.GetProgram());

    DownlinkReport report;
    Simulate(deployment, scenario, mimo, report);
    NoteSeam(mimo);
    if (!csv && SwitchToBaseline(mimo))
    {
        Simulate(deployment, scenario, mimo, report);
    }

    csv ? report.summary.WriteCsv(std::cout) : report.summary.WriteSideBySide(std::cout);
    OutputFolder::Tables tables{{"users", &report.users},
                                {"bins", &report.bins},
                                {"services", &report.services},
                                {"sites", &report.sites}};
    if (report.hasModes)
    {
        tables.emplace_back("modes", &report.modes);
    }
    if (traffic == "tcp")
    {
        tables.emplace_back("uplink", &report.uplink);
    }
    output.Save(tables);
    if (plots)
    {
        output.Plot("map", "users", {"--sites=" + output.GetTablePath("sites")});
        output.Plot("rates", "users");
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(Main, argc, argv);
}
