// SPDX-License-Identifier: GPL-2.0-only

// The scheme, load and share of every bin, from the closed forms alone.

#include "support/netmimo-program.h"

#include "ns3/boolean.h"

#include <iostream>

using namespace ns3;
using namespace ns3::netmimo;

namespace
{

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
    const Plan plan = mimo.CreatePlanner()->MakePlan(system);
    // The paper's figure: it both plans for and evaluates the centre cluster, far from any seam.
    mimo.SetPlannerAttribute("PlanForCentre", BooleanValue(true));
    const Plan centrePlan = mimo.CreatePlanner()->MakePlan(system);
    NoteSeam(mimo);

    Table bins;
    for (uint32_t bin = 0; bin < plan.bins.size(); ++bin)
    {
        DescribeBin(bins.AddRow(), *system.layout, plan, bin);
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
        PlotSchemeMap(output, flags, *system.layout);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(Main, argc, argv);
}
