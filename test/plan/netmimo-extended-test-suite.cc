// SPDX-License-Identifier: GPL-2.0-only

// The extended family: the optimality of its shares, its floors and budgets, and its packets.

#include "../../model/plan/extended/netmimo-mode-pool.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-support.h"

#include "ns3/boolean.h"
#include "ns3/netmimo-closed-form.h"
#include "ns3/netmimo-slot-scheduler.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3::netmimo::tests::extended_suite
{
namespace
{

NetMimoHelper
Extend(NetMimoHelper mimo, uint32_t rounds)
{
    mimo.SetPlannerAttribute("Family", StringValue("extended"));
    mimo.SetPlannerAttribute("SearchRounds", UintegerValue(rounds));
    return mimo;
}

/// Both families' plans for one drop on seven cells.
struct Plans
{
    explicit Plans(uint32_t usersPerCell)
    {
        HexLayoutHelper layout(7);
        layout.AssignStreams(0);
        const NetMimoHelper mimo = MakePaperHelper(layout);
        gains = MeasureGains(mimo, layout.CreateSites(), layout.DropUsers(usersPerCell));
        paper = mimo.CreatePlanner()->MakePlan(mimo.GetSystemModel(), gains);
        extended = Extend(mimo, 12).CreatePlanner()->MakePlan(mimo.GetSystemModel(), gains);
    }

    GainTable gains;
    Plan paper;
    Plan extended;
};

/**
 * Shares maximise a weighted sum of log rates if, and only if, the sum of weight x rate in it /
 * rate is at most 1 for every mode and service, and 1 for those in use. Weights may differ from
 * proportional fairness only by bin, and be raised only for a bin at its floor.
 */
void
SharesAreOptimal(Check& t)
{
    for (const uint32_t usersPerCell : {20, 100})
    {
        const auto [gains, paper, plan] = Plans(usersPerCell);
        const size_t users = plan.users.size();
        std::vector<std::pair<double, std::vector<double>>> offers;
        std::vector<double> weights(users);
        for (const Service& service : plan.services)
        {
            auto& rates = offers.emplace_back(service.share, std::vector<double>(users)).second;
            for (size_t user = 0; user < users; ++user)
            {
                rates[user] = service.portions[user].rate;
                weights[user] += service.portions[user].claim;
            }
        }
        for (const ExtendedMode& mode : plan.extendedModes)
        {
            auto& rates = offers.emplace_back(mode.share, std::vector<double>(users)).second;
            auto claim = mode.claims.begin();
            for (const SinrParts& parts : ComputeMeanPowers(mode.transmission, gains, 50))
            {
                rates[parts.user] =
                    (1 - mode.transmission.pilotLength / 84.0) * std::log2(1 + parts.GetSinr());
                weights[parts.user] += *claim++;
            }
        }

        std::vector<double> totals(users);
        double shares = 0;
        for (const auto& [share, rates] : offers)
        {
            shares += share;
            for (size_t user = 0; user < users; ++user)
            {
                totals[user] += share * rates[user];
            }
        }
        t.Near(shares, 1, 1e-9, "shares");
        for (const auto& [share, rates] : offers)
        {
            double worth = 0;
            for (size_t user = 0; user < users; ++user)
            {
                worth += weights[user] * rates[user] / totals[user];
            }
            t.Between(worth,
                      share > 0.003 ? 0.995 : 0,
                      1.002,
                      Concatenate("worth at the share ", share));
        }

        std::map<uint32_t, std::array<double, 3>> bins;
        double gain = 0;
        for (size_t user = 0; user < users; ++user)
        {
            t.Near(plan.users[user].rate, totals[user], 1e-6 * totals[user], "planned rate");
            auto& [weight, rate, papersRate] =
                bins.try_emplace(plan.users[user].bin, std::array{weights[user], 0.0, 0.0})
                    .first->second;
            t.Near(weights[user], weight, 0.005 * weight, "one weight per bin");
            rate += totals[user];
            papersRate += paper.users[user].rate;
            gain += std::log(totals[user] / paper.users[user].rate) / users;
        }
        const double plain = *std::min_element(weights.begin(), weights.end());
        for (const auto& [bin, sums] : bins)
        {
            t.Between(sums[1] / sums[2],
                      0.99,
                      sums[0] > 1.02 * plain ? 1.01 : INFINITY,
                      Concatenate("bin ", bin));
        }
        t.Between(gain, 0.01, 1, "the gain in the geometric mean");
    }
}

/// Each site's part of a beam is measured on the air: a listener hears that site alone.
void
SlotsKeepTheBudgets(Check& t)
{
    const auto [gains, paper, plan] = Plans(20);
    const double pilotBudget = plan.pilotPower;
    const auto users = static_cast<uint32_t>(plan.users.size());
    GainTable heard(users + 7, 7);
    for (uint32_t link = 0; link < 7 * users; ++link)
    {
        heard.Set(link / 7, link % 7, gains.Get(link / 7, link % 7));
    }
    const auto scheduler =
        ObjectFactory("ns3::netmimo::MixedModeScheduler").Create<SlotScheduler>();
    scheduler->SetPlan(plan);
    const auto engine = CreateEngine("Exact");
    std::mt19937 random(1);
    for (int slot = 0; slot < 6; ++slot)
    {
        std::vector<uint32_t> demand(users);
        std::generate(demand.begin(), demand.end(), [&] {
            return slot < 3 ? 1000 : random() % 3 * 9;
        });
        auto transmissions = scheduler->Schedule(demand, 100, gains);
        t.Between(CountBlocks(transmissions), slot < 3 ? 100 : 1, 100, "blocks");
        std::array<Mean, 7> drawn;
        for (Transmission& transmission : transmissions)
        {
            ForEachServed(transmission, [&](const ServedUser& served) {
                t.Between(served.pilotPower, 0, pilotBudget, "a user's pilot power");
                t.True(transmission.blocks <= demand[served.user], "no more than the demand");
                demand[served.user] -= transmission.blocks;
            });
            for (uint32_t site = 0; site < 7; ++site)
            {
                heard.Set(users + site, site, 1);
                transmission.clusters.push_back(
                    {{site}, {{users + site, transmission.pilotLength, 0, 0}}, {}});
            }
            ForEachServed(transmission, [&](ServedUser& served) {
                served.pilotPower *= transmission.pilotLength / (transmission.pilotLength + 1.0);
            });
            ++transmission.pilotLength;
            transmission.blocks *= 3;
        }
        for (const SinrParts& parts : engine->EvaluateAll(transmissions, heard, 50))
        {
            if (parts.user >= users)
            {
                drawn[parts.user - users].Add(parts.interCluster * CountBlocks(transmissions) /
                                              300);
            }
        }
        for (const Mean& power : drawn)
        {
            t.Between(power.Get(), 0, 1 + 4 * power.GetError(), "a site's power");
        }
    }
}

void
PacketsFollowThePlan(Check& t)
{
    HexLayoutHelper layout(7);
    layout.AssignStreams(0);
    NetMimoHelper mimo = Extend(MakePaperHelper(layout), 8);
    mimo.SetMacAttribute("Saturated", BooleanValue(true));
    const TestNetwork network(mimo, layout, layout.DropUsers(20));
    TestNetwork::Run(MilliSeconds(10));
    t.True(!network.stats.GetPlan().extendedModes.empty(), "the downlink has extended modes");
    for (const BinRecord& bin : network.stats.GetBins())
    {
        // The formula is within 2% of the mean of the instantaneous rate.
        t.Near(bin.efficiency, bin.plannedEfficiency, 0.03 * bin.plannedEfficiency, "a bin's rate");
    }
}

/// No mode holds a user that the plan did not count on, so the paper's services must.
void
LateUsersAreServed(Check& t)
{
    constexpr uint32_t late = 7 * 24 - 1;
    const HexLayoutHelper layout(7);
    NetMimoHelper mimo = Extend(MakePaperHelper(layout), 6);
    mimo.SetPhyAttribute("Bandwidth", DoubleValue(2e6));
    mimo.SetMacAttribute("PlanInterval", TimeValue(Seconds(1)));
    const TestNetwork network(mimo, layout, layout.PlaceUsersOnGrid(24));
    for (uint32_t packet = 0; packet < late * 50; ++packet)
    {
        network.Send(packet % late, Create<Packet>(1000));
    }
    TestNetwork::Run(MilliSeconds(2));
    network.Send(late, Create<Packet>(100));
    network.devices.Get(1)->Send(Create<Packet>(100), network.devices.Get(0)->GetAddress(), 1);
    TestNetwork::Run(MilliSeconds(20));
    t.True(network.stats.GetPlan(Direction::UPLINK).extendedModes.empty(), "none on the uplink");
    t.True(!network.stats.GetPlan().extendedModes.empty(), "extended modes");
    t.Equal(network.stats.GetPlan().users[late].rate, 0, "it is not in the plan");
    t.True(network.mac->GetCounters(0).packets.queued > 0, "the others still have data");
    t.Equal(network.mac->GetCounters(late).packets.delivered, 1, "its packet");
}

/// \return the rate that, if all planned users had it, would be as good as theirs
double
GetFairRate(const Plan& plan, double alpha)
{
    long double sum = 0;
    double count = 0;
    for (const UserPlan& user : plan.users)
    {
        if (const long double rate = user.rate; rate > 0)
        {
            sum += alpha == 1 ? std::log(rate) : std::pow(rate, 1 - alpha);
            ++count;
        }
    }
    return alpha == 1 ? std::exp(sum / count) : std::pow(sum / count, 1 / (1 - alpha));
}

void
AnyNetworkGetsAPlan(Check& t)
{
    std::mt19937 random(2);
    for (int trial = 0; trial < 60; ++trial)
    {
        LayoutHelper layout = std::array<LayoutHelper, 4>{
            HexLayoutHelper(Pick(random, 1, 3, 4)),
            LineLayoutHelper(Pick(random, 1, 2, 6)),
            SquareLayoutHelper(4),
            IrregularLayoutHelper(
                ScatterSites(random, Pick(random, 2, 5), Pick(random, 10.0, 5e3, 1e6)))}[trial % 4];
        layout.AssignStreams(trial);
        layout.SetSpeed(Pick(random, 0.0, 0.0, 100.0));
        NetMimoHelper mimo =
            Pick(random, true, false) ? NetMimoHelper(layout) : MakePaperHelper(layout);
        mimo.SetPhyAttribute("Antennas", UintegerValue(Pick(random, 1, 2, 16, 300)));
        mimo.SetPhyAttribute("BlockLength", UintegerValue(Pick(random, 2, 14, 84)));
        mimo.SetPhyAttribute("PilotPower", DoubleValue(Pick(random, -20.0, 23.0, 46.0)));
        const double alpha = Pick(random, 1, 1, 0, 3, 50);
        mimo.SetPlannerAttribute(
            "Fairness",
            PointerValue(CreateObjectWithAttributes<AlphaFairness>("Alpha", DoubleValue(alpha))));
        const GainTable gains =
            MeasureGains(mimo, layout.CreateSites(), layout.DropUsers(Pick(random, 1, 3, 12, 100)));
        const SystemModel system = mimo.GetSystemModel();
        const Plan paper = mimo.CreatePlanner()->MakePlan(system, gains);
        const Plan plan = Extend(mimo, Pick(random, 1, 3)).CreatePlanner()->MakePlan(system, gains);

        const std::string what = Concatenate("trial ", trial);
        double shares = 0;
        for (const Service& service : plan.services)
        {
            shares += service.share;
        }
        for (const ExtendedMode& mode : plan.extendedModes)
        {
            shares += mode.share;
            t.Between(mode.transmission.pilotLength, 1, system.blockLength - 1, what);
            for (const SinrParts& parts :
                 ComputeMeanPowers(mode.transmission, gains, system.antennas))
            {
                t.Between(parts.GetSinr(), 0, 1e30, what);
            }
        }
        t.Near(shares, 1, 1e-9, what);
        std::map<uint32_t, double> surpluses;
        for (size_t user = 0; user < plan.users.size(); ++user)
        {
            surpluses[plan.users[user].bin] +=
                plan.users[user].rate - 0.9899 * paper.users[user].rate;
        }
        for (const auto& [bin, surplus] : surpluses)
        {
            t.Between(surplus, alpha == 1 ? 0 : -1e6, 1e6, Concatenate(what, ", bin ", bin));
        }
        t.Between(GetFairRate(plan, alpha) / GetFairRate(paper, alpha), 0.98, 1e6, what);
        Simulator::Destroy();
    }
}

void
MistakesAreRefused(Check& t)
{
    NetMimoHelper mimo = Extend(NetMimoHelper(HexLayoutHelper(3)), 1);
    const SystemModel system = mimo.GetSystemModel();
    t.Refuses([&] { mimo.CreatePlanner()->MakeCrowdPlan(system); }, "one bin at a time");
    mimo.SetPlannerAttribute("Scheme", StringValue("1,1,1,1"));
    t.Refuses([&] { mimo.CreatePlanner()->GetModes(system); }, "use mixed");
    mimo.SetPlannerAttribute("Family", StringValue("modern"));
    t.Refuses([&] { mimo.CreatePlanner()->GetModes(system); },
              "use paper, extended, cell-free, or");
}

/// \return the geometric mean of the rates that are not zero
double
GetTypicalRate(const std::vector<double>& rates)
{
    Mean logs;
    for (const double rate : rates)
    {
        if (rate > 0)
        {
            logs.Add(std::log(rate));
        }
    }
    return std::exp(logs.Get());
}

void
ASampleOfRivalsFindsAsMuch(Check& t)
{
    HexLayoutHelper layout(7);
    layout.AssignStreams(5);
    const NetMimoHelper mimo = MakePaperHelper(layout);
    const SystemModel system = mimo.GetSystemModel();
    const NodeContainer sites = layout.CreateSites();
    const GainTable gains = MeasureGains(mimo, sites, layout.DropUsers(300));
    const Plan paper = mimo.CreatePlanner()->MakePlan(system, gains);
    const auto fairness = CreateObject<AlphaFairness>();
    ModePool::Problem problem{paper, system, gains, *fairness, 100, 18, true};
    const auto search = [&] {
        ModePool pool(problem, GroupUsers(paper, gains, paper.order, 6), 6);
        pool.Explore(30);
        pool.Polish(3);
        return GetTypicalRate(pool.GetShares().GetRates());
    };
    const double sampled = search();
    problem.rivalsPerPilot = 1000;
    const double all = search();
    t.True(sampled != all, "some rivals are left out");
    t.Near(sampled / all, 1, 0.01, "the geometric mean");
}

void
ARenewedPlanIsAsGoodAsAFreshOne(Check& t)
{
    for (const uint32_t usersPerCell : {20, 100})
    {
        HexLayoutHelper layout(7);
        layout.AssignStreams(5);
        const NetMimoHelper mimo = Extend(MakePaperHelper(layout), 24);
        const SystemModel system = mimo.GetSystemModel();
        const NodeContainer sites = layout.CreateSites();
        const GainTable gains = MeasureGains(mimo, sites, layout.DropUsers(usersPerCell));
        const Ptr<Planner> planner = mimo.CreatePlanner();
        const auto rate = [](const Plan& plan) {
            std::vector<double> rates(plan.users.size());
            std::transform(plan.users.begin(),
                           plan.users.end(),
                           rates.begin(),
                           std::mem_fn(&UserPlan::rate));
            return GetTypicalRate(rates);
        };
        // At each step a tenth of the users leave, and those who left before come back.
        Plan plan = planner->MakePlan(system, gains);
        std::vector<bool> hasData(gains.GetNUsers());
        for (size_t step = 0; step < 4; ++step)
        {
            for (size_t user = 0; user < hasData.size(); ++user)
            {
                hasData[user] = user % 10 != step;
            }
            plan = planner->RenewPlan(plan, system, gains, hasData);
        }
        const double fresh = rate(planner->MakePlan(system, gains, hasData));
        t.True(rate(plan) != fresh, "it has started from the last");
        t.Between(rate(plan) / fresh, 0.99, 1.05, Concatenate(usersPerCell, " users per cell"));
        for (const ExtendedMode& mode : plan.extendedModes)
        {
            ForEachServed(mode.transmission, [&](const ServedUser& served) {
                t.True(hasData[served.user], "none has left");
            });
        }

        std::fill(hasData.begin() + hasData.size() / 2, hasData.end(), false);
        t.Equal(rate(planner->RenewPlan(plan, system, gains, hasData)),
                rate(planner->MakePlan(system, gains, hasData)),
                "after a large change it starts afresh");
    }
}

const Suite g_suite("netmimo-extended",
                    {{"shares are optimal", SharesAreOptimal},
                     {"slots keep the budgets", SlotsKeepTheBudgets},
                     {"packets follow the plan", PacketsFollowThePlan},
                     {"a sample of rivals finds as much", ASampleOfRivalsFindsAsMuch},
                     {"a renewed plan is as good as a fresh one", ARenewedPlanIsAsGoodAsAFreshOne},
                     {"late users are served", LateUsersAreServed},
                     {"any network gets a plan", AnyNetworkGetsAPlan},
                     {"mistakes are refused", MistakesAreRefused}});

} // namespace
} // namespace ns3::netmimo::tests::extended_suite
