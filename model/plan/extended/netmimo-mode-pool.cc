// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-mode-pool.h"

#include "../../link/estimation/netmimo-ageing.h"
#include "../shares/netmimo-deficit-round-robin.h"

#include <utility>

namespace ns3::netmimo
{

namespace
{

constexpr double FIRST_TEMPERATURE = 0.2; // Of the annealing, which cools to 0
// Where the multiplier of a site's power starts. It is small, as interference and not the budget
// limits most sites.
constexpr double FIRST_POWER_MULTIPLIER = 0.06;

constexpr uint32_t NO_GROUP = std::numeric_limits<uint32_t>::max();

std::vector<double>
CountDimensions(const ModePool::Problem& problem, uint32_t groupSize)
{
    std::vector<double> dimensions(problem.gains.GetNSites());
    for (uint32_t site = 0; site < dimensions.size(); ++site)
    {
        dimensions[site] =
            (problem.gains.GetAntennas(site, problem.system.antennas) + 1.0) / groupSize;
    }
    return dimensions;
}

} // namespace

ModePool::ModePool(const Problem& problem, UserGroups groups, uint32_t size)
    : m_problem(problem),
      m_groups(std::move(groups)),
      m_size(size),
      m_context{CountDimensions(problem, size),
                1.0 * problem.system.blockLength / size,
                problem.system.pilotPower * size,
                AverageGains(problem.gains, m_groups),
                RateTable(problem.system.bitsPerSymbol)},
      m_rater(problem.system, false),
      m_annealer(*problem.system.layout, m_context),
      m_shares(problem.plan, m_groups, problem.fairness),
      m_powerMultipliers(problem.gains.GetNSites(), FIRST_POWER_MULTIPLIER)
{
    for (uint32_t group = 0; group < m_groups.size(); ++group)
    {
        const double correlation = GetAgedCorrelation(m_context.gains.GetDoppler(group),
                                                      problem.pilots,
                                                      1,
                                                      problem.system.blockLength);
        auto& user = m_context.users.emplace_back();
        user.kept =
            std::pow(correlation * problem.gains.GetImpairments().GetAntennaCorrelation(), 2);
        user.pilot = m_context.pilotPower;
        m_context.associated[problem.plan.users[m_groups[group].front()].site].push_back(group);
    }
    UpdateShares();
}

void
ModePool::Explore(uint32_t rounds, uint32_t first)
{
    m_context.rivalsPerPilot = m_problem.rivalsPerPilot;
    for (uint32_t round = first; round < rounds; ++round)
    {
        const double heat = 1 - 1.0 * round / rounds;
        // Triangles that form early crowd out better pairs.
        const size_t largestCluster = !m_problem.joint ? 1 : heat < 0.3 ? 3 : 2;
        Revise([&](SurrogateMode& mode) {
            m_annealer.Sweep(mode, FIRST_TEMPERATURE * heat, largestCluster);
            m_annealer.Sweep(mode, FIRST_TEMPERATURE * heat, largestCluster);
            // One pilot more for each of a large group seldom pays.
            if (m_size <= 3 || round % 8 == 0)
            {
                m_annealer.Resize(mode);
            }
        });
        // The pool fills in a few rounds, so that later modes can make up for earlier ones.
        const uint32_t room = m_problem.modes - m_modes.size();
        Renew(room == 0 ? 1 + m_problem.modes / 50 : std::min(room, (m_problem.modes + 3) / 4));
        UpdateShares();
    }
}

void
ModePool::Polish(uint32_t rounds)
{
    // Groups are few enough to be looked at all, and single users of a crowd are much alike.
    m_context.rivalsPerPilot = m_size > 1 ? m_groups.size() : m_problem.rivalsPerPilot / 2;
    for (uint32_t round = 0; round < rounds; ++round)
    {
        Revise([this](SurrogateMode& mode) {
            m_annealer.Descend(mode);
            m_annealer.Resize(mode);
        });
        UpdateShares();
    }
}

std::vector<uint32_t>
ModePool::FindGroups() const
{
    std::vector<uint32_t> groupOfUser(m_problem.gains.GetNUsers(), NO_GROUP);
    for (uint32_t group = 0; group < m_groups.size(); ++group)
    {
        groupOfUser[m_groups[group].front()] = group;
    }
    return groupOfUser;
}

void
ModePool::Adopt(const Transmission& block, double share)
{
    SurrogateMode& mode = m_modes.emplace_back(m_context, block);
    mode.Evaluate();
    m_shares.Add({Rate(mode)}, share);
}

void
ModePool::Inherit(const Plan& earlier)
{
    const std::vector<uint32_t> groupOfUser = FindGroups();
    UpdateContext(1.0 / m_problem.modes);
    double taken = 0;
    for (const ExtendedMode& old : earlier.extendedModes)
    {
        Transmission block = old.transmission;
        RemoveUsers(block, [&](uint32_t user) {
            return user >= groupOfUser.size() || groupOfUser[user] == NO_GROUP;
        });
        ForEachServed(block, [&](ServedUser& served) {
            served.user = groupOfUser[served.user];
            m_context.users[served.user].pilot = served.pilotPower;
        });
        if (!block.clusters.empty() && m_modes.size() < m_problem.modes)
        {
            Adopt(block, old.share);
            taken += old.share;
        }
    }
    // The services are new, and keep enough to grow from.
    for (size_t service = 0; service < m_shares.GetNServices(); ++service)
    {
        m_shares.GetCandidates()[service].share *= std::max(1 - taken, 0.05);
    }
    UpdateShares();
}

void
ModePool::Inherit(ModePool& coarse)
{
    const std::vector<uint32_t> groupOfUser = FindGroups();
    UserGroups members = coarse.m_groups;
    for (size_t group = 0; group < members.size(); ++group)
    {
        for (uint32_t& member : members[group])
        {
            member = groupOfUser[member];
            m_context.users[member].pilot = coarse.m_context.users[group].pilot / coarse.m_size;
        }
    }
    UpdateContext(1.0 / m_problem.modes);
    const auto& candidates = coarse.m_shares.GetCandidates();
    for (size_t index = 0; index < candidates.size(); ++index)
    {
        if (index < m_shares.GetNServices())
        {
            m_shares.GetCandidates()[index].share = candidates[index].share;
            continue;
        }
        Transmission block = coarse.m_modes[m_modes.size()].Compose();
        block.pilotLength *= coarse.m_size;
        for (ClusterTransmission& cluster : block.clusters)
        {
            for (const ServedUser& group : std::exchange(cluster.served, {}))
            {
                for (const uint32_t member : members[group.user])
                {
                    cluster.served.push_back({member,
                                              0,
                                              group.dataPower / coarse.m_size,
                                              group.pilotPower / coarse.m_size});
                }
            }
        }
        Adopt(block, candidates[index].share);
    }
    m_shares.CopyMultipliers(coarse.m_shares);
    m_powerMultipliers = coarse.m_powerMultipliers;
    UpdateShares();
}

void
ModePool::Credit(const Candidate& candidate, double share)
{
    for (const auto& [group, rate] : candidate.fixed)
    {
        m_rates[group] += share * rate;
    }
}

void
ModePool::UpdateContext(double share)
{
    // A mode with no share must still aim at a useful one.
    // Its blocks are counted in those of a mode with the mean share.
    const double blocks = std::clamp(share * m_problem.modes, 0.5, 3.0);
    for (uint32_t group = 0; group < m_rates.size(); ++group)
    {
        constexpr double leastOfPlanned = 0.1; // Keeps a marginal utility finite
        const double rate =
            std::max(m_rates[group], leastOfPlanned * m_shares.GetPlannedRate(group));
        m_context.users[group].others = rate * m_problem.modes / blocks;
        m_context.users[group].weight = m_shares.GetWeights()[group] / blocks;
    }
}

void
ModePool::Revise(const std::function<void(SurrogateMode&)>& improve)
{
    auto candidate = m_shares.GetCandidates().begin() + m_shares.GetNServices();
    for (SurrogateMode& mode : m_modes)
    {
        Credit(*candidate, -candidate->share);
        UpdateContext(candidate->share);
        improve(mode);
        candidate->fixed = Rate(mode);
        Credit(*candidate, candidate->share);
        ++candidate;
    }
}

void
ModePool::Renew(uint32_t count)
{
    constexpr int sweeps = 10;

    auto& candidates = m_shares.GetCandidates();
    while (m_modes.size() + count > m_problem.modes)
    {
        const auto hasLess = [](const Candidate& a, const Candidate& b) {
            return a.share < b.share;
        };
        const auto least = std::min_element(candidates.begin() + m_shares.GetNServices(),
                                            candidates.end(),
                                            hasLess);
        Credit(*least, -least->share);
        m_modes.erase(m_modes.begin() + (least - candidates.begin() - m_shares.GetNServices()));
        m_shares.Remove(least - candidates.begin());
    }
    const double share = 0.5 / m_problem.modes;
    for (; count > 0; --count)
    {
        UpdateContext(2 * share);
        SurrogateMode& mode = m_modes.emplace_back(m_annealer.Start(m_problem.pilots / m_size));
        for (int left = sweeps - 1; left >= 0; --left)
        {
            m_annealer.Sweep(mode, FIRST_TEMPERATURE * left / sweeps, m_problem.joint ? 2 : 1);
        }
        m_shares.Add({Rate(mode)}, share);
        std::for_each(m_rates.begin(), m_rates.end(), [share](double& r) { r *= 1 - share; });
        Credit(candidates.back(), share);
    }
}

void
ModePool::UpdateShares()
{
    // At the usual SINRs, the logarithm of a rate grows by about this with that of the power.
    constexpr double elasticity = 0.27;
    // Multipliers move slowly, so part of the price answers an excess at once.
    constexpr double stiffness = 0.1;

    m_shares.Iterate(30);
    m_shares.UpdateMultipliers(1);
    m_rates = m_shares.GetRates();
    const Candidate* candidates = m_shares.GetCandidates().data() + m_shares.GetNServices();
    for (uint32_t site = 0; site < m_powerMultipliers.size(); ++site)
    {
        double shares = 0;
        double excess = 0;
        for (size_t index = 0; index < m_modes.size(); ++index)
        {
            shares += candidates[index].share;
            excess += candidates[index].share * (m_modes[index].GetPower(site) - 1);
        }
        excess = shares > 0 ? std::min(excess / shares, 2.0) : 0;
        double weights = 0;
        for (const uint32_t group : m_context.associated[site])
        {
            weights += m_shares.GetWeights()[group];
        }
        // A site without users of its own may still help a neighbour's.
        m_context.priceScales[site] =
            elasticity * std::max(weights, 0.01 / m_powerMultipliers.size()) / m_problem.modes;
        // A multiplicative subgradient step. Manual: "Prices".
        m_powerMultipliers[site] = std::max(m_powerMultipliers[site], 1e-3) * std::exp(excess / 2);
        m_context.powerPrices[site] = m_context.priceScales[site] *
                                      std::max(m_powerMultipliers[site] + stiffness * excess, 0.0);
    }
}

Transmission
ModePool::Compose(const SurrogateMode& mode) const
{
    Transmission transmission = mode.Compose();
    AssignPilots(transmission, 1, m_context.gains);
    return transmission;
}

std::vector<Transmission>
ModePool::ComposeAll() const
{
    std::vector<Transmission> modes;
    modes.reserve(m_modes.size());
    for (const SurrogateMode& mode : m_modes)
    {
        modes.push_back(Compose(mode));
    }
    return modes;
}

BlockRater::Rates
ModePool::Rate(const SurrogateMode& mode)
{
    // The surrogate model lacks the gain from assigning the pilots, which the services have.
    return m_size > 1 ? mode.GetRates() : m_rater.Rate(Compose(mode), m_context.gains);
}

} // namespace ns3::netmimo
