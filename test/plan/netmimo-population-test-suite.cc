// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/plan/shares/netmimo-utility-maximiser.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-support.h"

#include "ns3/boolean.h"
#include "ns3/string.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ns3::netmimo::tests::population_suite
{
namespace
{

NetMimoHelper
MakeSaturated(const LayoutHelper& layout, const std::string& scheme = "mixed")
{
    NetMimoHelper mimo = MakePaperHelper(layout);
    mimo.SetMacAttribute("Saturated", BooleanValue(true));
    mimo.SetPlannerAttribute("Scheme", StringValue(scheme));
    return mimo;
}

Ptr<Fairness>
MakeAlpha(double alpha)
{
    return CreateObjectWithAttributes<AlphaFairness>("Alpha", DoubleValue(alpha));
}

/// By concavity no feasible point beats the marginal utility of the best single block.
void
SharesMeetTheOptimalityConditions(Check& t)
{
    std::mt19937 random(1);
    const std::vector<uint32_t> halves[] = {{0, 1, 2},
                                            {3, 4, 5, 6, 7, 8, 9},
                                            {0, 2, 4, 6, 8},
                                            {1, 3, 5, 7, 9}};
    for (int trial = 0; trial < 20; ++trial)
    {
        const double alpha = std::array{0.0, 0.5, 1.0, 2.0, 4.0}[trial % 5];
        const auto fairness = MakeAlpha(alpha);
        UtilityMaximiser maximiser(10, *fairness);
        for (size_t k = 0; k < 6; ++k)
        {
            const uint32_t streams = 1 + random() % 4;
            Candidate candidate;
            candidate.groups = {{&halves[k % 2 * 2], streams}, {&halves[k % 2 * 2 + 1], streams}};
            candidate.rates.resize(10);
            std::generate(candidate.rates.begin(), candidate.rates.end(), [&] {
                return (1.0 + random() % 90) / streams;
            });
            maximiser.Add(candidate);
        }
        maximiser.Iterate(1000);

        std::vector<double> rates(10);
        double shares = 0;
        for (const Candidate& candidate : maximiser.GetCandidates())
        {
            shares += candidate.share;
            for (const auto& group : candidate.groups)
            {
                double served = 0;
                for (const uint32_t user : *group.users)
                {
                    t.Between(candidate.activities[user], 0, 1, "activity");
                    served += candidate.activities[user];
                    rates[user] +=
                        candidate.share * candidate.activities[user] * candidate.rates[user];
                }
                t.Between(served, 0, group.streams + 1e-5, "streams");
            }
        }
        t.Near(shares, 1, 1e-9, "shares");
        const double now =
            std::accumulate(rates.begin(), rates.end(), 0.0, [alpha](double sum, double r) {
                return sum + std::pow(r, 1 - alpha);
            });
        for (const Candidate& candidate : maximiser.GetCandidates())
        {
            double best = 0;
            for (const auto& group : candidate.groups)
            {
                std::vector<double> values;
                for (const uint32_t user : *group.users)
                {
                    values.push_back(candidate.rates[user] * std::pow(rates[user], -alpha));
                }
                std::sort(values.rbegin(), values.rend());
                values.resize(group.streams);
                best = std::accumulate(values.begin(), values.end(), best);
            }
            // Marginal utility magnifies an error in the rates by alpha.
            const double slack = 0.01 * std::max(1.0, alpha);
            t.Between(best / now,
                      candidate.share > 0.01 ? 1 - slack : 0,
                      1 + slack,
                      Concatenate("alpha ", alpha));
        }
    }
}

/// With one antenna users take turns, so proportional fairness gives each the same number.
void
FairnessIsAmongUsers(Check& t)
{
    const IrregularLayoutHelper layout({Vector{}});
    std::vector<Vector> places(9, {200, 0, 0});
    places.emplace_back(1500, 0, 0);
    NetMimoHelper mimo = MakeSaturated(layout);
    mimo.SetPhyAttribute("Antennas", UintegerValue(1));
    const TestNetwork proportional(mimo, layout, layout.PlaceUsers(places));
    mimo.SetPlannerAttribute("Fairness", StringValue("ns3::netmimo::MaxMinFairness"));
    mimo.SetPhyAttribute("Antennas", UintegerValue(8));
    const TestNetwork maxMin(mimo, layout, layout.PlaceUsers(places));
    TestNetwork::Run(MilliSeconds(20));
    t.Equal(proportional.stats.GetBins().size(), 2, "a full bin and one with a single user");
    const double mean = maxMin.stats.GetNetwork().cellMbps / 10;
    for (size_t user = 0; user < 10; ++user)
    {
        t.Near(proportional.stats.GetUsers()[user].counters.blocks,
               400,
               20,
               "equal time, to one run");
        t.Near(maxMin.stats.GetUsers()[user].mbps / mean, 1, 0.05, "equal rates");
    }
}

void
MaxMinEvensOutAHotSpot(Check& t)
{
    HexLayoutHelper layout(3);
    layout.AssignStreams(0);
    const NodeContainer all = layout.DropUsers(60);
    NodeContainer users;
    for (uint32_t user = 0; user < 90; ++user)
    {
        users.Add(all.Get(user));
    }
    NetMimoHelper mimo = MakeSaturated(layout);
    mimo.SetPhyAttribute("Antennas", UintegerValue(16));
    mimo.SetPlannerAttribute("Fairness", StringValue("ns3::netmimo::MaxMinFairness"));
    const TestNetwork network(mimo, layout, users);
    TestNetwork::Run(MilliSeconds(10));
    const NetworkRecord result = network.stats.GetNetwork();
    t.Between(result.userMbpsP5 / result.userMbpsGeomean, 0.8, 1, "cells of 60, 30 and 0 users");
}

/// Served one bin at a time, the reference model gives these users 14.9.
void
SparseBinsMerge(Check& t)
{
    const HexLayoutHelper layout(21);
    const TestNetwork network(MakeSaturated(layout), layout, layout.PlaceUsersOnGrid(48));
    TestNetwork::Run(MicroSeconds(500));
    t.Between(network.stats.GetNetwork().cellEfficiency, 40, 52.5, "48 users per cell");
    // The 16 locations make 10 classes under the hexagon's reflections.
    t.Equal(network.stats.GetBins().size(), 10, "bins");
}

void
MixedModeWins(Check& t)
{
    std::mt19937 random(4);
    for (auto [layout, usersPerCell, shadowingDb] :
         {std::tuple<LayoutHelper, uint32_t, double>{HexLayoutHelper(9), 30, 0},
          {HexLayoutHelper(9), 10, 8},
          {IrregularLayoutHelper(ScatterSites(random, 10, 8000)), 20, 4}})
    {
        std::map<std::string, NetworkRecord> results;
        for (const char* scheme : {"mixed", "1,1,0,1", "1,1,1,1", "3,1,1,1", "3,3,1,1"})
        {
            NetMimoHelper mimo = MakeSaturated(layout, scheme);
            mimo.SetChannelAttribute("Shadowing", DoubleValue(shadowingDb));
            layout.AssignStreams(0);
            const TestNetwork network(mimo, layout, layout.DropUsers(usersPerCell));
            TestNetwork::Run(MicroSeconds(500));
            const NetworkRecord& result = results[scheme] = network.stats.GetNetwork();
            t.Near(result.plannedEfficiency / result.cellEfficiency, 1, 0.1, scheme);
            t.Between(results["mixed"].userMbpsGeomean / result.userMbpsGeomean, 0.98, 10, scheme);
            Simulator::Destroy();
        }
        t.True(shadowingDb > 0 ||
                   results["mixed"].userMbpsP5 >= 1.5 * results["1,1,1,1"].userMbpsP5,
               "at the edge");
    }
}

void
CountPlans(std::vector<uint32_t>* loads, Direction /* direction */, const Plan& plan)
{
    loads->push_back(plan.services.front().load);
}

void
PlansFollowTheUsersWithData(Check& t)
{
    const HexLayoutHelper layout(1);
    const auto findLoads = [&](uint32_t packets, uint32_t bytes) {
        const TestNetwork network(NetMimoHelper(layout), layout, layout.PlaceUsersOnGrid(30));
        std::vector<uint32_t> loads;
        network.mac->TraceConnectWithoutContext("Plan", MakeBoundCallback(CountPlans, &loads));
        for (const auto& [users, pauseMs] :
             {std::pair{1U, 15}, {8, 15}, {8, 15}, {9, 150}, {2, 15}})
        {
            for (uint32_t packet = 0; packet < users * packets; ++packet)
            {
                network.Send(packet % users, Create<Packet>(bytes));
            }
            TestNetwork::Run(MilliSeconds(pauseMs));
        }
        t.Equal(network.stats.GetNetwork().counters.packets.delivered,
                28 * packets,
                "those who came after the plan are served too");
        Simulator::Destroy();

        return loads;
    };
    t.True(findLoads(20, 1400) == std::vector<uint32_t>{1, 8, 2},
           "one newcomer among eight needs no plan");
    t.True(findLoads(1, 100) == std::vector<uint32_t>{1, 8}, "nor do fewer users with little data");

    const SystemModel system = NetMimoHelper(layout).GetSystemModel();
    t.Refuses(
        [&] {
            CreateObject<Planner>()->MakePlan(system, GainTable(2, 1), {false, false});
        },
        "nothing to plan");
}

void
TrafficIsLightWhileEverySiteHasRoom(Check& t)
{
    const auto countPlans = [&t](uint32_t bytes) {
        const HexLayoutHelper layout(19);
        std::vector<Vector> places;
        for (const double offset : {300, -300})
        {
            for (uint32_t site = 0; site < 19; ++site)
            {
                places.push_back(ToVector(layout.GetLayout()->GetSitePosition(site)) +
                                 Vector(offset, 0, 0));
            }
        }
        NetMimoHelper mimo(layout);
        mimo.SetPhyAttribute("Bandwidth", DoubleValue(2e6));
        mimo.SetPhyAttribute("RateModel", StringValue("ns3::netmimo::ShannonRateModel"));
        const TestNetwork network(mimo, layout, layout.PlaceUsers(places));
        std::vector<uint32_t> loads;
        network.mac->TraceConnectWithoutContext("Plan", MakeBoundCallback(CountPlans, &loads));
        // The two users of each cell take turns, for two slots and more than a PlanInterval apart.
        for (uint32_t slot = 0; slot < 8; ++slot)
        {
            for (uint32_t site = 0; site < 19; ++site)
            {
                network.Send(site + slot / 2 % 2 * 19, Create<Packet>(bytes));
            }
            TestNetwork::Run(MicroSeconds(slot % 2 == 0 ? 500 : 99500));
        }
        t.Equal(network.stats.GetNetwork().counters.packets.delivered, 8 * 19, "all arrive");
        Simulator::Destroy();
        return loads.size();
    };
    // A slot has 10 blocks, so one block for each cell would more than fill it.
    t.Equal(countPlans(10), 1, "the first plan lasts");
    t.Equal(countPlans(1400), 4, "but not if a site lacks room");
}

void
OddGeometriesGiveFiniteRates(Check& t)
{
    const std::vector<Vector> row{{0, 0, 0}, {2000, 0, 0}, {4000, 0, 0}, {6000, 0, 0}};
    const std::vector<Vector> few{{300, 100, 0}, {0, 0, 0}, {1000, 0, 0}, {1000, 0, 0}};
    const std::tuple<const char*, std::vector<Vector>, std::vector<Vector>> cases[] = {
        {"collinear sites with empty cells", row, few},
        {"a single user", row, {{5000, 0, 0}}},
        {"a single site", {{0, 0, 0}}, few},
        {"two sites at one position", {{0, 0, 0}, {0, 0, 0}}, few},
        {"and a third", {{0, 0, 0}, {0, 0, 0}, {1500, 900, 0}}, few}};
    for (const auto& [name, sites, users] : cases)
    {
        const IrregularLayoutHelper layout(sites);
        const SystemModel system = NetMimoHelper(layout).GetSystemModel();
        std::vector<std::string> schemes{"mixed"};
        for (const Scheme& scheme : CreateObject<Planner>()->GetCandidates(system))
        {
            schemes.push_back(Concatenate(scheme));
        }
        for (const std::string& scheme : schemes)
        {
            const TestNetwork network(MakeSaturated(layout, scheme),
                                      layout,
                                      layout.PlaceUsers(users));
            TestNetwork::Run(MicroSeconds(500));
            for (const UserRecord& user : network.stats.GetUsers())
            {
                // No SINR exceeds three sites' utility of 50 antennas at 60 dB on a third of the
                // band.
                const double most = 16.8 * std::log2(27 * 50e6);
                t.Between(user.mbps, 1e-3, most, Concatenate(name, ", ", scheme));
                t.Between(user.plannedMbps, 1e-3, most, Concatenate(name, ", ", scheme));
            }
            Simulator::Destroy();
        }
    }
    const IrregularLayoutHelper line(row);
    t.Refuses([&] { TestNetwork(MakeSaturated(line, "1,5,1,1"), line, line.PlaceUsers(few)); },
              "C = 5 needs as many cells");
}

void
UsersOutOfCoverageCostNothing(Check& t)
{
    const IrregularLayoutHelper layout({Vector{}});
    NetMimoHelper mimo = MakeSaturated(layout);
    mimo.SetPlannerAttribute("Fairness", StringValue("ns3::netmimo::MaxMinFairness"));
    const TestNetwork alone(mimo, layout, layout.PlaceUsers({{500, 0, 0}}));
    const TestNetwork beside(mimo, layout, layout.PlaceUsers({{500, 0, 0}, {1e6, 0, 0}}));
    mimo.SetPropagationLossModel(CreateObject<MatrixPropagationLossModel>());
    const TestNetwork noGain(mimo, layout, layout.PlaceUsers({{500, 0, 0}, {9, 0, 0}}));
    TestNetwork::Run(MilliSeconds(1));
    t.Equal(beside.stats.GetUsers()[0].counters.blocks, 200, "the other has every block");
    // A Gamma(50) gain moves each rate by 0.24 Mb/s over those blocks.
    t.Near(beside.stats.GetUsers()[0].mbps,
           alone.stats.GetUsers()[0].mbps,
           4 * 0.34,
           "and its rate");
    t.True(!beside.stats.GetPlan().users[1].covered, "the plan says why");
    t.Equal(noGain.stats.GetNetwork().unservedUsers, 2, "with no gain at all");
    t.Between(noGain.stats.GetNetwork().plannedEfficiency, 0, 1e-9, "nothing is planned");
}

const Suite g_suite(
    "netmimo-population",
    {{"the maximiser meets the optimality conditions", SharesMeetTheOptimalityConditions},
     {"fairness is among users", FairnessIsAmongUsers},
     {"max-min evens out a hot spot", MaxMinEvensOutAHotSpot},
     {"sparse bins merge", SparseBinsMerge},
     {"mixed mode wins", MixedModeWins},
     {"plans follow the users with data", PlansFollowTheUsersWithData},
     {"traffic is light while every site has room", TrafficIsLightWhileEverySiteHasRoom},
     {"odd geometries give finite rates", OddGeometriesGiveFiniteRates},
     {"users out of coverage cost nothing", UsersOutOfCoverageCostNothing}});

} // namespace
} // namespace ns3::netmimo::tests::population_suite
