// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/plan/cell-free/netmimo-network-mmse.h"
#include "../support/netmimo-test-network.h"
#include "../support/netmimo-test-support.h"

#include "ns3/boolean.h"
#include "ns3/netmimo-user-centric.h"
#include "ns3/string.h"

namespace ns3::netmimo::tests::network_mmse_suite
{

namespace
{

using Pilots = std::vector<NetworkMmse::Pilot>;

/// Five unequal sites, and users who each have a strong one and hear a little interference.
struct RandomBlock
{
    static constexpr uint32_t SITES = 5;

    RandomBlock(uint32_t seed, uint32_t length)
        : gains(3 * length, SITES),
          pilots(length)
    {
        std::mt19937 random(seed);
        const auto draw = [&](double decades) {
            return std::pow(10, decades * random() / std::mt19937::max());
        };
        gains.SetAntennas({48, 48, 32, 40, 48});
        gains.SetRelativePower(1, 0.2);
        for (uint32_t user = 0; user < gains.GetNUsers(); ++user)
        {
            for (uint32_t site = 0; site < SITES; ++site)
            {
                gains.Set(user, site, draw(1) * (site == user % SITES ? 10 : 0.3));
            }
            gains.SetInterference(user, draw(0.5));
            pilots[user / 3].push_back({user, {draw(1)}, {draw(1)}});
        }
    }

    GainTable gains;
    Pilots pilots;
};

/// Solve and price a block for the sum of log(1 + SINR). \return that sum
double
Price(NetworkMmse& block)
{
    block.Solve();
    double sum = 0;
    for (NetworkMmse::Pilot& pilot : block.pilots)
    {
        for (NetworkMmse::Stream& stream : pilot)
        {
            stream.marginal = stream.sinr / (1 + stream.sinr);
            sum += std::log1p(stream.sinr);
        }
    }
    block.FindPrices();
    return sum;
}

/// K users with perfect estimates share the SNR g on M antennas. Tse and Hanly's equation for the
/// MMSE receiver, s = M p / (1 + K p / (1 + s)) with p = g / K, is then a quadratic.
void
OneSiteMeetsTseAndHanly(Check& t)
{
    constexpr double antennas = 20;
    constexpr double gain = 30;
    for (const uint32_t users : {1, 10, 40})
    {
        GainTable gains(users, 1);
        Pilots pilots;
        for (uint32_t user = 0; user < users; ++user)
        {
            gains.Set(user, 0, gain);
            pilots.push_back({{user, {1}, {1e9}}});
        }
        NetworkMmse block(gains, antennas, pilots);
        block.Solve();
        const double alone = antennas * gain / users;
        const double half = (1 + gain - alone) / 2;
        t.Near(block.pilots[0][0].sinr / (std::sqrt(half * half + alone) - half),
               1,
               0.005,
               "the SINR");
        t.Near(block.Compose().clusters[0].served[0].dataPower * users, 1, 1e-6, "equal powers");
    }
}

/// With perfect estimates and K = 1 that quadratic is s^2 + (1 + g - M g) s = M g.
void
EmptyPilotsChangeNothing(Check& t)
{
    GainTable gains(1, 1);
    gains.Set(0, 0, 1);
    NetworkMmse idle(gains, 2, Pilots(2));
    Price(idle);
    t.Equal(idle.Compose().clusters.size(), 0U, "an empty block serves nobody");
    NetworkMmse block(gains, 2, {{}, {{0, {1}, {1e9}}}});
    Price(block);
    t.Near(block.pilots[1][0].sinr, std::sqrt(2), 0.005, "the SINR");
}

void
SlopesAreThoseOfTheUtility(Check& t)
{
    constexpr double step = 0.2; // Wide against the tolerance of the array gains
    for (uint32_t seed = 0; seed < 4; ++seed)
    {
        const RandomBlock drawn(seed, 12);
        NetworkMmse block(drawn.gains, 48, drawn.pilots);
        Price(block);
        for (const auto variable : {&NetworkMmse::Stream::power, &NetworkMmse::Stream::energy})
        {
            for (size_t k = 0; k < 3; ++k)
            {
                std::array<double, 2> sums{};
                for (const int side : {0, 1})
                {
                    Pilots moved = drawn.pilots;
                    (moved[seed][k].*variable).value *= std::exp((side - 0.5) * step);
                    NetworkMmse other(drawn.gains, 48, moved);
                    sums[side] = Price(other);
                }
                t.Near((block.pilots[seed][k].*variable).slope,
                       (sums[1] - sums[0]) / step,
                       0.01,
                       "a slope");
            }
        }
    }
}

/// The equivalent errs by about one antenna in those that the nulls leave, here 0.06 bit.
void
TheDownlinkGetsTheDualSinrs(Check& t)
{
    for (const int balancings : {0, 40})
    {
        const RandomBlock drawn(7, 12);
        NetworkMmse block(drawn.gains, 48, drawn.pilots);
        for (int step = 0; step < balancings; ++step)
        {
            Price(block);
            for (NetworkMmse::Pilot& pilot : block.pilots)
            {
                for (NetworkMmse::Stream& stream : pilot)
                {
                    stream.power.value *= std::exp(stream.power.slope / 2);
                }
            }
            block.BalanceSites();
        }
        block.Solve();
        Transmission sent = block.Compose();
        sent.blocks = 400;
        double total = 0;
        ForEachServed(sent, [&](const ServedUser& served) { total += served.dataPower; });
        if (balancings == 0)
        {
            t.Near(total, RandomBlock::SITES, 1e-6, "duality keeps the sum of the powers");
            continue;
        }
        t.Between(total, 3, 1.02 * RandomBlock::SITES, "no site has more than its power");
        std::vector<Mean> bits(drawn.gains.GetNUsers());
        const Ptr<LinkEngine> engine = CreateEngine("Exact");
        for (SinrParts parts : engine->Evaluate(sent, drawn.gains, 48))
        {
            parts.interCluster += drawn.gains.GetInterference(parts.user);
            bits[parts.user].Add(std::log2(1 + parts.GetSinr()));
        }
        for (const NetworkMmse::Pilot& pilot : block.pilots)
        {
            for (const NetworkMmse::Stream& stream : pilot)
            {
                t.Near(bits[stream.user].Get(),
                       std::log2(1 + stream.sinr),
                       0.1 + 4 * bits[stream.user].GetError(),
                       "a user's bits");
            }
        }
    }
}

void
RefusesAnUnusedDualUplink(Check& t)
{
    const RandomBlock drawn(1, 2);
    const Ptr<LinkEngine> engine = CreateEngine("Exact");
    Transmission block = ComposeCellFree({{0, 0, 1, 1}}, 1, Beamforming::PARTIAL_MMSE, drawn.gains);
    const auto run = [&] { engine->Evaluate(block, drawn.gains, 48); };
    for (const std::vector<double>& noises :
         {std::vector{1.0}, std::vector(RandomBlock::SITES, 0.0)})
    {
        block.dualNoises = noises;
        t.Refuses(run, "one for each of the 5 sites");
    }
    block.dualNoises.clear();
    block.clusters[0].served[0].dualPower = -1;
    t.Refuses(run, "has a power of -1");
    block.clusters[0].served[0].dualPower = 1;
    block.direction = Direction::UPLINK;
    t.Refuses(run, "has a dual uplink");
}

/// \return the record of seven saturated cells with shadowing
NetworkRecord
RunCells(const std::string& processing, Direction direction, double sitePhaseError = 0)
{
    const Notices unread;
    HexLayoutHelper layout(7);
    layout.AssignStreams(1);
    NetMimoHelper mimo(layout);
    const bool uplink = direction == Direction::UPLINK;
    mimo.SetPhyAttribute("Antennas", UintegerValue(12));
    mimo.SetPhyAttribute("Bandwidth", DoubleValue(5e6));
    mimo.SetPhyAttribute("TddPattern", StringValue(uplink ? "U" : "D"));
    mimo.SetChannelAttribute("Shadowing", DoubleValue(8));
    mimo.SetHardwareAttribute("SitePhaseError", DoubleValue(sitePhaseError));
    mimo.SetMacAttribute(uplink ? "SaturatedUplink" : "Saturated", BooleanValue(true));
    mimo.SetPlannerAttribute(
        "Family",
        StringValue("ns3::netmimo::CellFreePlanner[Processing=" + processing + "]"));
    TestNetwork network(mimo, layout, layout.DropUsers(8));
    TestNetwork::Run(MilliSeconds(40));
    network.stats.EndWarmUp();
    TestNetwork::Run(MilliSeconds(60));
    NetworkRecord record = network.stats.GetNetwork(direction);
    Simulator::Destroy();
    return record;
}

void
TunedModesPayWhereTheHardwareAllows(Check& t)
{
    for (const auto& [direction, error, least] : {std::tuple{Direction::DOWNLINK, 0.0, 1.08},
                                                  {Direction::DOWNLINK, 60.0, 0.97},
                                                  {Direction::UPLINK, 0.0, 0.97}})
    {
        const std::string what =
            Concatenate(static_cast<int>(direction), " at ", error, " degrees");
        const NetworkRecord all = RunCells("mmmse", direction, error);
        t.Between(all.userMbpsGeomean / RunCells("pmmse", direction, error).userMbpsGeomean,
                  least,
                  2,
                  what);
        t.Between(all.cellEfficiency / all.plannedEfficiency, 0.85, 1.1, what);
    }
    SquareLayoutHelper layout(144);
    NetMimoHelper mimo(layout);
    mimo.SetPlannerAttribute("Family",
                             StringValue("ns3::netmimo::CellFreePlanner[Processing=mmmse]"));
    const SystemModel system = mimo.GetSystemModel();
    t.Refuses(
        [&] {
            mimo.CreatePlanner()->MakePlan(system, system.GetGains({{10, 10, 0}}));
        },
        "use pmmse, or at most 128 sites");
}

const Suite g_suite("netmimo-network-mmse",
                    {{"one site meets Tse and Hanly", OneSiteMeetsTseAndHanly},
                     {"empty pilots change nothing", EmptyPilotsChangeNothing},
                     {"slopes are those of the utility", SlopesAreThoseOfTheUtility},
                     {"the downlink gets the dual SINRs", TheDownlinkGetsTheDualSinrs},
                     {"refuses an unused dual uplink", RefusesAnUnusedDualUplink},
                     {"tuned modes pay where the hardware allows",
                      TunedModesPayWhereTheHardwareAllows}});

} // namespace

} // namespace ns3::netmimo::tests::network_mmse_suite
