// SPDX-License-Identifier: GPL-2.0-only

// Each shortcut of the scheduler, the planner and the fast engine beside the full computation.

#include "../../model/link/analysis/netmimo-power-budget.h"
#include "../../model/link/engine/netmimo-sinr-digest.h"
#include "../../model/link/netmimo-transmission-cache.h"
#include "../../model/mac/scheduling/netmimo-turn-frame.h"
#include "../../model/plan/services/netmimo-service-planner.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-shortcut.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/netmimo-closed-form.h"
#include "ns3/netmimo-planner.h"
#include "ns3/netmimo-scenario-helper.h"
#include "ns3/string.h"

#include <set>
#include <utility>

namespace ns3::netmimo::tests::shortcuts_suite
{

namespace
{

/// Users at random among sites at random.
struct Drop
{
    Drop(uint32_t seed, uint32_t sites, uint32_t usersPerCell, const std::string& scheme)
    {
        std::mt19937 random(seed);
        IrregularLayoutHelper layout(ScatterSites(random, sites, 1500 * std::sqrt(sites)));
        layout.AssignStreams(seed);
        NetMimoHelper mimo(layout);
        mimo.SetPhyAttribute("Antennas", UintegerValue(8));
        mimo.SetPlannerAttribute("Scheme", StringValue(scheme));
        const NodeContainer nodes = layout.CreateSites();
        gains = MeasureGains(mimo, nodes, layout.DropUsers(usersPerCell));
        system = mimo.GetSystemModel();
        planner = mimo.CreatePlanner();
    }

    GainTable gains;
    SystemModel system;
    Ptr<Planner> planner;
};

/// What a service's users get from some runs.
struct Turns
{
    Turns(const Drop& drop, uint32_t runs, const std::function<std::vector<Transmission>()>& fill)
        : counts(drop.gains.GetNUsers()),
          longestWaits(counts.size())
    {
        std::vector<double> latest(counts.size());
        std::vector<Transmission> slot;
        for (uint32_t run = 1; run <= runs; ++run)
        {
            // The scheduler makes two runs of these rounds in a slot, and turns them down together.
            if (run % 2 == 1)
            {
                slot = fill();
                PowerBudget(drop.system.antennas).Keep(slot, 2, drop.gains);
            }
            const Transmission& sent = slot[1 - run % 2];
            fingerprints.insert(GetFingerprint(sent));
            for (const SinrParts& parts : ComputeMeanPowers(sent, drop.gains, drop.system.antennas))
            {
                ++counts[parts.user];
                longestWaits[parts.user] =
                    std::max(longestWaits[parts.user], run - latest[parts.user]);
                latest[parts.user] = run;
                bits += std::log2(1 + parts.GetSinr());
                sinrsDb.push_back(10 * std::log10(parts.GetSinr()));
            }
        }
    }

    std::vector<double> counts;       //!< By user
    std::vector<double> longestWaits; //!< By user, in runs
    std::set<uint64_t> fingerprints;
    double bits{0};
    std::vector<double> sinrsDb;
};

void
FramesKeepTurnsAndSinrs(Check& t)
{
    constexpr uint32_t runs = 3000;
    for (const auto& [seed, scheme] : {std::pair{1U, "1,1,1,1"}, {2U, "1,3,2,2"}, {3U, "2,1,0,1"}})
    {
        const Drop drop(seed, 6, 7, scheme);
        Plan plan = drop.planner->MakePlan(drop.system, drop.gains);
        Service& service = plan.services.front();
        std::mt19937 random(seed);
        service.load = 3;
        for (Portion& portion : service.portions)
        {
            portion.activity = 0.25 + 0.001 * (random() % 400);
        }
        std::vector<uint32_t> demand(drop.gains.GetNUsers(), 1);
        DeficitRoundRobin plain(service, plan.order, 0);
        TurnFrame frame(service, plan, 0);
        const auto fill = [&] {
            frame.StartSlot(demand, drop.gains, 2, 2, 0);
            return std::vector{frame.Next(demand, drop.gains), frame.Next(demand, drop.gains)};
        };
        const Turns full(drop, runs, [&] {
            return std::vector{plain.Next(demand, drop.gains, plan.pilotPower),
                               plain.Next(demand, drop.gains, plan.pilotPower)};
        });
        const Turns framed(drop, runs, fill);

        t.True(framed.fingerprints.size() < full.fingerprints.size() / 2, "runs repeat");
        t.Near(framed.bits / full.bits, 1, 0.01, Concatenate("the mean rate of ", scheme));
        for (const double fraction : {0.05, 0.5, 0.95})
        {
            t.Near(GetPercentile(framed.sinrsDb, fraction),
                   GetPercentile(full.sinrsDb, fraction),
                   0.3,
                   Concatenate("the fraction ", fraction, " of ", scheme));
        }
        for (size_t user = 0; user < demand.size(); ++user)
        {
            // One turn for each repeat, of which there is one for every 24 turns
            t.Near(framed.counts[user] / full.counts[user], 1, 1.0 / 24, "a user's turns");
            t.Between(framed.longestWaits[user],
                      1,
                      2 * full.longestWaits[user],
                      "the wait over a frame's end");
        }
        demand[0] = 0;
        const Turns without(drop, 50, fill);
        t.Equal(without.counts[0], 0, "a user who falls idle leaves at once");
        demand[0] = 1;
        const Turns again(drop, 2 * full.longestWaits[0], fill);
        t.True(again.counts[0] > 0, "and does not wait for a frame when it comes back");
    }
}

void
OnePatternSpeaksForAll(Check& t)
{
    for (const uint32_t seed : {4, 5, 6})
    {
        const Drop drop(seed, 29 + 2 * seed, 2 + seed % 3, "mixed");
        const std::vector<bool> hasData(drop.gains.GetNUsers(), true);
        const std::vector<Mode> modes = drop.planner->GetModes(drop.system);
        const bool maxMin = seed == 6;
        const Ptr<Fairness> fairness = maxMin ? Ptr<Fairness>(CreateObject<MaxMinFairness>())
                                              : Ptr<Fairness>(CreateObject<AlphaFairness>());
        const auto family = CreateObject<ServicePlanner>();
        std::vector<double> rated;
        std::vector<Mean> logRates(2);
        for (const uint32_t mostSites : {family->mostSitesForAllPatterns, UINT32_MAX})
        {
            SystemModel system = drop.system;
            rated.push_back(0);
            system.onProgress = [&rated] { ++rated.back(); };
            family->mostSitesForAllPatterns = mostSites;
            for (const UserPlan& user :
                 family
                     ->MakePlan(
                         {system, drop.gains, hasData, Direction::DOWNLINK, modes, *fairness, 0})
                     .users)
            {
                logRates[rated.size() - 1].Add(std::log(user.rate));
            }
        }
        t.Near(logRates[0].Get(),
               logRates[1].Get(),
               0.01,
               "the geometric mean of the planned rates");
        t.True(maxMin ? rated[0] == rated[1] : rated[0] < rated[1],
               "only proportional fairness rates fewer");
    }
}

void
DigestsSumTheBlocks(Check& t)
{
    SampleSlot slot("1,1,1,1", 24, 1);
    slot.transmissions.resize(4, slot.transmissions.at(0));
    uint32_t blocks = 1; // The last has more than single precision sums at once.
    for (Transmission& transmission : slot.transmissions)
    {
        transmission.blocks = std::exchange(blocks, 6 * blocks + 1);
    }
    for (const char* kind : {"Fast", "Exact"})
    {
        const std::vector<SinrParts> all =
            CreateEngine(kind)->EvaluateAll(slot.transmissions, slot.gains, 24);
        const Ptr<LinkEngine> engine = CreateEngine(kind);
        SinrDigest digest = engine->DigestAll(slot.transmissions, slot.gains, 24, false);
        auto parts = all.begin();
        for (const Transmission& transmission : slot.transmissions)
        {
            ForEachServed(transmission, [&](const ServedUser&) {
                StreamSums sums;
                double worst = 0;
                for (uint32_t block = 0; block < transmission.blocks; ++block, ++parts)
                {
                    worst = std::max(worst, std::abs(*digest.sinrs++ / parts->GetSinr() - 1));
                    sums.powers += *parts;
                    sums.sinrs += parts->GetSinr();
                }
                t.Near(worst, 0, 1e-6, "each SINR");
                t.Near(digest.sums->sinrs, sums.sinrs, 1e-5 * sums.sinrs, "their sum");
                for (const auto part : PARTS)
                {
                    t.Near(digest.sums->powers.*part,
                           sums.powers.*part,
                           1e-5 * sums.powers.*part,
                           "a power's");
                }
                ++digest.sums;
            });
        }
    }
}

/// Where many transmissions repeat, as those of a frame do, each has a small sample.
void
RepeatedTransmissionsShareTheirSample(Check& t)
{
    constexpr uint32_t blocks = 12;
    const SampleSlot slot("1,3,2,2", 6, 24, 12, 5);
    const auto evaluate = [&slot](LinkEngine& engine, uint32_t call) {
        Transmission run = slot.transmissions[call % slot.transmissions.size()];
        run.blocks = blocks;
        return engine.Evaluate(run, slot.gains, 6);
    };
    t.True(slot.transmissions.size() >= 12, "there are many");
    const std::vector<double> fast = CheckShortcut(t,
                                                   "[Fading=ns3::netmimo::RicianFading]",
                                                   2,
                                                   12 * slot.transmissions.size(),
                                                   evaluate)
                                         .fast;
    t.True(std::set(fast.begin(), fast.end()).size() < fast.size() / 5, "most blocks are repeats");
    t.Equal(std::set(fast.end() - blocks, fast.end()).size(),
            blocks,
            "but none comes twice in one run");
}

/// A scheduler that follows the channel judges a group by its middle block, so that one must not
/// always be simulated. Most users walk, and so meet other cells as at the sounding.
void
CoarseBlocksKeepTheThroughput(Check& t)
{
    std::vector<double> mbps;
    for (const auto& [kind, threads] : {std::pair{"Exact", 1U}, {"Fast", 1U}, {"Fast", 3U}})
    {
        Config::SetDefault("ns3::netmimo::ExactLinkEngine::Threads", UintegerValue(threads));
        ScenarioHelper layout("umi", 3);
        layout.AssignStreams(3);
        NetMimoHelper mimo(layout);
        mimo.SetPhyAttribute("LinkEngine",
                             StringValue(Concatenate("ns3::netmimo::", kind, "LinkEngine")));
        mimo.SetPhyAttribute("Antennas", UintegerValue(8));
        mimo.SetPhyAttribute("Bandwidth", DoubleValue(10e6));
        mimo.SetPhyAttribute("TddPattern", StringValue("D"));
        mimo.SetPhyAttribute("SoundingPeriod", TimeValue(MilliSeconds(2)));
        mimo.SetPhyAttribute("RateModel", StringValue("ns3::netmimo::ShannonRateModel"));
        mimo.SetPlannerAttribute("Scheme", StringValue("1,1,1,1"));
        mimo.SetMacAttribute("SchedulerType", StringValue("ns3::netmimo::SubbandScheduler"));
        mimo.SetMacAttribute("Saturated", BooleanValue(true));
        const TestNetwork network(mimo, layout, layout.DropUsers(6));
        TestNetwork::Run(MilliSeconds(32));
        mbps.push_back(network.stats.GetNetwork().cellMbps);
        Simulator::Destroy();
    }
    t.Near(mbps[1] / mbps[0], 1, 0.01, "the throughput");
    t.True(mbps[1] != mbps[0], "some blocks stand for others");
    t.Equal(mbps[2], mbps[1], "threads change nothing");
}

const Suite g_suite("netmimo-shortcuts",
                    {{"frames keep turns and SINRs", FramesKeepTurnsAndSinrs},
                     {"one pattern speaks for all", OnePatternSpeaksForAll},
                     {"digests sum the blocks", DigestsSumTheBlocks},
                     {"repeated transmissions share their sample",
                      RepeatedTransmissionsShareTheirSample},
                     {"coarse blocks keep the throughput", CoarseBlocksKeepTheThroughput}});

} // namespace

} // namespace ns3::netmimo::tests::shortcuts_suite
