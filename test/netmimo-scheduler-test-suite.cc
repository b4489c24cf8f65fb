// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-test-support.h"

#include "ns3/mobility-model.h"
#include "ns3/netmimo-helper.h"
#include "ns3/netmimo-slot-scheduler.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <random>
#include <set>

namespace ns3::netmimo::tests
{
namespace
{

constexpr uint32_t PLENTY = 1000000;

struct BinSpec
{
    uint32_t mode;
    uint32_t load;
    double share;
    uint32_t users;
};

Ptr<SlotScheduler>
MakeScheduler(const Plan& plan)
{
    auto scheduler = ObjectFactory("ns3::netmimo::MixedModeScheduler").Create<SlotScheduler>();
    scheduler->SetPlan(plan);
    return scheduler;
}

/// One site, with two modes: 0 is zero-forcing and 1 single-user beamforming.
Plan
MakeOneSitePlan(const std::vector<BinSpec>& bins)
{
    Plan plan;
    plan.modes = {{{1, 1, 1, 1}, 0, 1, {{{0}, {0, 0}}}}, {{1, 1, 0, 1}, 0, 1, {{{0}, {0, 0}}}}};
    for (const auto& bin : bins)
    {
        const auto index = static_cast<uint32_t>(plan.bins.size());
        plan.bins.push_back({bin.mode, 1.0 * bin.load, bin.load, {}, bin.share});
        plan.users.insert(plan.users.end(), bin.users, {{0, index, 0}, 0, {}});
    }
    return plan;
}

Plan
MakePlanFor(const NetMimoHelper& mimo, const NodeContainer& users)
{
    std::vector<Vector> positions;
    for (auto user = users.Begin(); user != users.End(); ++user)
    {
        positions.push_back((*user)->GetObject<MobilityModel>()->GetPosition());
    }
    return mimo.CreatePlanner()->MakePlan(mimo.GetSystemModel(), positions);
}

std::vector<uint32_t>
CountBeams(const Plan& plan, const std::vector<Transmission>& transmissions)
{
    std::vector<uint32_t> beams(plan.users.size());
    for (const auto& transmission : transmissions)
    {
        for (const auto& cluster : transmission.clusters)
        {
            for (const auto& served : cluster.served)
            {
                ++beams[served.user];
            }
        }
    }
    return beams;
}

/// \return the blocks' worth that each bin of a one-site plan gets
std::vector<double>
GetUsage(const Plan& plan,
         SlotScheduler& scheduler,
         const std::vector<uint32_t>& demand,
         uint32_t blocks)
{
    std::vector<double> usage(plan.bins.size());
    const auto beams = CountBeams(plan, scheduler.Schedule(demand, blocks));
    for (size_t user = 0; user < beams.size(); ++user)
    {
        const uint32_t bin = plan.users[user].place.bin;
        usage[bin] += 1.0 * beams[user] / plan.bins[bin].activeUsers;
    }
    return usage;
}

void
BinsGetTheirShares(Check& t)
{
    const Plan plan = MakeOneSitePlan({{0, 5, 0.1, 12}, {0, 3, 0.55, 7}, {1, 4, 0.35, 9}});
    const auto scheduler = MakeScheduler(plan);
    std::vector<double> usage(3);
    for (int slot = 0; slot < 143; ++slot)
    {
        const auto inSlot = GetUsage(plan, *scheduler, std::vector(28, PLENTY), 7);
        std::transform(usage.begin(), usage.end(), inSlot.begin(), usage.begin(), std::plus());
    }
    for (size_t bin = 0; bin < 3; ++bin)
    {
        t.Near(usage[bin], 1001 * plan.bins[bin].share, 2, "one block per level of scheduling");
    }
}

void
UsersTakeTurns(Check& t)
{
    const Plan plan = MakeOneSitePlan({{0, 3, 1, 8}});
    std::vector<uint32_t> demand(8, PLENTY);
    demand[2] = 0;
    const auto transmissions = MakeScheduler(plan)->Schedule(demand, 4);
    const uint32_t expected[4][3] = {{0, 1, 3}, {4, 5, 6}, {7, 0, 1}, {3, 4, 5}};
    for (size_t block = 0; block < 4; ++block)
    {
        const auto& served = transmissions.at(block).clusters.at(0).served;
        for (size_t seat = 0; seat < 3; ++seat)
        {
            t.Equal(served.at(seat).user, expected[block][seat], "order");
        }
    }
}

void
SparseBinsOfOneModeShareBlocks(Check& t)
{
    // Three bins that each fill a third of a block lose nothing; a fourth has another mode.
    const Plan plan =
        MakeOneSitePlan({{0, 6, 0.25, 2}, {0, 9, 0.25, 3}, {0, 3, 0.25, 1}, {1, 6, 0.25, 2}});
    const auto beams = CountBeams(plan, MakeScheduler(plan)->Schedule(std::vector(8, PLENTY), 100));
    for (size_t user = 0; user < 8; ++user)
    {
        t.Near(beams[user], user < 6 ? 75 : 25, 1, Concatenate("user ", user));
    }
}

void
IdleResourcesPassOn(Check& t)
{
    const Plan plan =
        MakeOneSitePlan({{0, 1, 0.6, 1}, {0, 1, 0.1, 1}, {1, 1, 0.3, 1}, {1, 1, 0, 1}});
    const auto scheduler = MakeScheduler(plan);
    auto usage = GetUsage(plan, *scheduler, {0, PLENTY, PLENTY, 0}, 400);
    t.Near(usage[1], 100, 2, "an idle bin's share goes to the rest in proportion");
    t.Near(usage[2], 300, 2, "across modes too");

    usage = GetUsage(plan, *scheduler, {PLENTY, PLENTY, PLENTY, PLENTY}, 100);
    t.Near(usage[0], 60, 2, "being idle earns no credit");
    t.Between(usage[3], 0, 1, "a bin without a share waits");

    usage = GetUsage(plan, *scheduler, {3, 0, 0, PLENTY}, 100);
    t.True(usage[0] == 3 && usage[3] == 97, "and takes what nobody else wants");
    t.Equal(scheduler->Schedule({2, 0, 1, 0}, 100).size(), 3, "no block is used without demand");
    t.Refuses([&] { scheduler->Schedule({1}, 1); }, "give 4");
}

void
CrowdsAreServedAsInThePaper(Check& t)
{
    const HexLayoutHelper layout(21, 4);
    const Plan plan = MakePlanFor(MakePaperHelper(layout), layout.PlaceUsersOnGrid(4 * 48));
    for (const auto& transmission :
         MakeScheduler(plan)->Schedule(std::vector(plan.users.size(), PLENTY), 60))
    {
        const uint32_t bin = plan.users[transmission.clusters[0].served[0].user].place.bin;
        const Scheme scheme = plan.modes[plan.bins[bin].mode].scheme;
        t.Equal(transmission.clusters.size() * scheme.frequencyReuse, 21, "one whole subband");
        t.Equal(transmission.pilotLength, scheme.pilotReuse * plan.bins[bin].activeUsers, "QS");
        std::map<uint32_t, uint32_t> turnOfPilot;
        for (const auto& cluster : transmission.clusters)
        {
            t.Equal(cluster.served.size(), plan.bins[bin].activeUsers, "S users");
            for (const auto& served : cluster.served)
            {
                const Place place = plan.users[served.user].place;
                t.Equal(place.bin, bin, "one bin");
                t.Equal(turnOfPilot.emplace(served.pilot, place.turn).first->second,
                        place.turn,
                        "one location per pilot");
            }
        }
    }
}

void
RandomNetworksGetValidSchedules(Check& t)
{
    std::mt19937 random(3);
    const uint32_t hexSizes[] = {1, 3, 4, 7, 12, 19};
    for (int trial = 0; trial < 60; ++trial)
    {
        LayoutHelper layout = trial % 2 == 0
                                  ? LayoutHelper(HexLayoutHelper(hexSizes[random() % 6], 4))
                                  : LineLayoutHelper(1 + random() % 12, 3);
        layout.AssignStreams(trial);
        NetMimoHelper mimo = MakePaperHelper(layout);
        mimo.SetPhyAttribute("Antennas", UintegerValue(1 + random() % 24));
        mimo.SetPhyAttribute("BlockLength", UintegerValue(2 + random() % 60));
        const SystemModel system = mimo.GetSystemModel();
        const auto schemes = mimo.CreatePlanner()->GetCandidates(system);
        if (trial % 3 != 0)
        {
            mimo.SetPlannerAttribute("Scheme",
                                     StringValue(Concatenate(schemes[random() % schemes.size()])));
        }
        const Plan plan = MakePlanFor(mimo, layout.DropUsers(1 + random() % 30));
        std::vector<uint32_t> demand(plan.users.size());
        const uint32_t idleOdds = 1 + random() % 20;
        std::generate(demand.begin(), demand.end(), [&] {
            return random() % idleOdds ? 0 : random() % 40;
        });

        const uint32_t blocks = 1 + random() % 25;
        const auto transmissions = MakeScheduler(plan)->Schedule(demand, blocks);
        const auto beams = CountBeams(plan, transmissions);
        t.True(transmissions.size() == blocks || beams == demand, "no block idles beside demand");
        t.True(std::equal(beams.begin(), beams.end(), demand.begin(), std::less_equal()), "demand");

        std::vector<double> power(system.layout->GetNSites());
        for (const auto& transmission : transmissions)
        {
            t.Between(transmission.pilotLength, 1, system.blockLength - 1, "QS < L");
            for (const auto& cluster : transmission.clusters)
            {
                std::set<uint32_t> pilots;
                for (const auto& served : cluster.served)
                {
                    t.True(pilots.insert(served.pilot).second &&
                               served.pilot < transmission.pilotLength,
                           "distinct pilots");
                    for (const uint32_t site : cluster.sites)
                    {
                        power[site] += served.dataPower / cluster.sites.size() / blocks;
                    }
                }
                t.True(cluster.beamforming == Beamforming::SINGLE_USER ||
                           cluster.served.size() + cluster.nulled.size() <
                               cluster.sites.size() * system.antennas,
                       "JS < CM");
            }
        }
        t.Between(*std::max_element(power.begin(), power.end()), 0, 1 + 1e-9, "power budget");
    }
}

const Suite g_suite("netmimo-scheduler",
                    {{"bins get their shares", BinsGetTheirShares},
                     {"users take turns", UsersTakeTurns},
                     {"sparse bins of one mode share blocks", SparseBinsOfOneModeShareBlocks},
                     {"idle resources pass on", IdleResourcesPassOn},
                     {"crowds are served as in the paper", CrowdsAreServedAsInThePaper},
                     {"random networks get valid schedules", RandomNetworksGetValidSchedules}});

} // namespace
} // namespace ns3::netmimo::tests
