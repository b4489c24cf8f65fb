// SPDX-License-Identifier: GPL-2.0-only

// The scheme, load and share of every bin, from the paper's closed forms for a crowd.

#include "support/netmimo-program.h"

#include "ns3/boolean.h"

#include <iostream>

using namespace ns3;
using namespace ns3::netmimo;

namespace
{

void
DescribeBin(Table& table, const Lattice& layout, const CrowdPlan& plan, uint32_t bin)
{
    const auto toMillimetres = [](double metres) { return std::round(metres * 1e3) / 1e3 + 0.0; };
    const BinPlan& served = plan.bins[bin];
    const Mode& mode = plan.modes[served.mode];
    const char* triangles = mode.orientation == 0 ? "up" : "down";
    table.Add("bin", bin)
        .Add("x_m", toMillimetres(layout.GetBinLocation(bin).real()))
        .Add("y_m", toMillimetres(layout.GetBinLocation(bin).imag()))
        .Add("bin_scheme", GetLabel(mode.scheme))
        .Add("triangles", mode.scheme.clusterSize == 3 ? triangles : "none")
        .Add("load_users", served.load)
        .Add("share", served.share)
        .Add("rate_bit_per_symbol", served.rate.network)
        .Add("centre_rate_bit_per_symbol", served.rate.centre);
}

void
Main(int argc, char* argv[])
{
    Flags flags(__FILE__, "Find the best scheme, load and share of every bin.");
    AddCommonFlags(flags, "shannon");
    AddWholeCellFlags(flags);
    flags.Parse(argc, argv);

    const LayoutHelper layout = MakeLayout(flags);
    NetMimoHelper mimo = MakeHelper(flags, layout);
    const bool csv = WantsCsv(flags);
    const bool plots = WantsPlots(flags);
    const OutputFolder output(flags.GetText("outputDir"), flags.GetProgram());

    const SystemModel system = mimo.GetSystemModel();
    const Lattice& lattice = AsLattice(*system.layout);
    const CrowdPlan plan = mimo.CreatePlanner()->MakeCrowdPlan(system);
    // The paper's figure: it both plans for and evaluates the centre cluster, far from any seam.
    mimo.SetPlannerAttribute("PlanForCentre", BooleanValue(true));
    const CrowdPlan centrePlan = mimo.CreatePlanner()->MakeCrowdPlan(system);
    NoteSeam(mimo);

    Table bins;
    for (uint32_t bin = 0; bin < plan.bins.size(); ++bin)
    {
        DescribeBin(bins.AddRow(), lattice, plan, bin);
    }
    Table summary;
    summary.AddRow()
        .Add("scheme", GetSchemeLabel(mimo))
        .Add("cell_efficiency", plan.GetEfficiency().network)
        .Add("centre_efficiency", centrePlan.GetEfficiency().centre);
    if (csv)
    {
        summary.WriteCsv(std::cout);
    }
    else
    {
        bins.WriteRows(std::cout);
        summary.WriteSideBySide(std::cout << '\n');
    }
    output.Save("bins", bins);
    if (plots)
    {
        const double spacingM = std::abs(lattice.GetJointClusterShapes().front().at(1));
        output.Plot("map",
                    "bins",
                    {"--layout=" + flags.GetText("layout"), Concatenate("--spacing=", spacingM)});
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(Main, argc, argv);
}
