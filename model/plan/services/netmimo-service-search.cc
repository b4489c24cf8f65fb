// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-service-search.h"

#include "../shares/netmimo-bins.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/netmimo-settings.h"
#include "ns3/object-factory.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

NS_LOG_COMPONENT_DEFINE("NetMimoServicePlanner");

namespace
{

constexpr int STEPS = 24; // Of the maximiser, between two changes of its candidates

/// \return the next load of a fixed series with steps of about a quarter: 1 2 3 4 5 7 9 12 15 19...
uint32_t
StepUp(uint32_t load)
{
    uint32_t step = 1;
    while (step <= load)
    {
        step += (step + 3) / 4;
    }
    return step;
}

/// \return the previous load of that series, or 0
uint32_t
StepDown(uint32_t load)
{
    uint32_t step = 0;
    while (StepUp(step) < load)
    {
        step = StepUp(step);
    }
    return step;
}

/// \return the power mean of the rates with the exponent 1 - alpha, which the rule maximises
std::optional<double>
Judge(const Fairness& fairness, const std::vector<double>& rates)
{
    const std::optional<double> alpha = fairness.FindAlpha();
    if (!alpha)
    {
        return std::nullopt;
    }
    // Scaled by the least rate, so that nothing overflows.
    const double least = std::max(*std::min_element(rates.begin(), rates.end()), 1e-30);
    const double exponent = 1 - *alpha;
    double mean = 0;
    for (const double rate : rates)
    {
        const double ratio = std::max(rate / least, 1.0);
        mean += (exponent == 0 ? std::log(ratio) : std::pow(ratio, exponent)) / rates.size();
    }
    return least * (exponent == 0 ? std::exp(mean) : std::pow(mean, 1 / exponent));
}

} // namespace

ServiceSearch::ServiceSearch(const PlanRequest& request,
                             const std::vector<uint32_t>& users,
                             bool wide)
    : m_system(request.system),
      m_users(users),
      m_sampled(BlockRater(request.system).GetSampler(request.gains) != nullptr),
      m_coarse(m_sampled && BlockRater::IsLarge(users.size(), request.gains)),
      m_wide(!m_coarse && wide),
      m_mostStreams(request.gains.GetMostStreams()),
      m_services(request, users),
      m_proportional(CreateObjectWithAttributes<AlphaFairness>("Alpha", DoubleValue(1))),
      m_maximiser(users.size(), *m_proportional)
{
}

bool
ServiceSearch::IsWorthRepeating(size_t unreached) const
{
    constexpr double fewOfAll = 0.02;
    return !m_coarse || unreached > fewOfAll * m_users.size();
}

std::vector<ServiceKey>
ServiceSearch::GetStart() const
{
    std::vector<ServiceKey> keys;
    for (size_t index = 0; m_sampled && index < m_best->candidates.size(); ++index)
    {
        keys.push_back(m_best->candidates[index].key);
    }
    return keys;
}

std::vector<uint32_t>
ServiceSearch::SolveProportional(const std::vector<ServiceKey>& start)
{
    for (const auto& [mode, load, trainings, streams] : start)
    {
        Try(mode, load, trainings, streams);
    }
    const bool afresh = m_tried.empty();
    if (afresh)
    {
        TryEachMode();
    }
    if (afresh || !m_coarse)
    {
        Explore(false);
    }
    Finish(*m_proportional);
    // The load that a weak user needs may lie many steps away, with no slope that leads there.
    std::vector<uint32_t> unreached = FindUnreached(m_best->candidates);
    for (const bool everyLoad : {false, true})
    {
        const auto isNear = [&](uint32_t user) {
            return m_services.GetBestSinr(user) > m_system.leastSinr / 4;
        };
        if (m_coarse || (everyLoad ? std::none_of(unreached.begin(), unreached.end(), isNear)
                                   : unreached.empty()))
        {
            break;
        }

        Restart(m_best->candidates, *m_proportional);
        for (uint32_t mode = 0; mode < m_services.GetNModes(); ++mode)
        {
            for (uint32_t load = 1; load <= (everyLoad ? m_services.GetMostLoad(mode, 1) : 1);
                 load = StepUp(load))
            {
                Try(mode, load, 1);
            }
        }
        Explore(everyLoad);
        Finish(*m_proportional);
        unreached = FindUnreached(m_best->candidates);
    }
    for (const uint32_t user : unreached)
    {
        NS_LOG_INFO("no service reaches user " << user << ", so it is out of coverage");
    }
    return unreached;
}

void
ServiceSearch::Solve(const Fairness& fairness)
{
    if (fairness.FindAlpha() == 1)
    {
        return;
    }
    const std::vector<Candidate> start = m_best->candidates;
    Restart(start, fairness);
    Finish(fairness);
    Restart(start, fairness);
    TryEachMode();
    // Other rules give far more unequal turns, so a service's rates at equal turns mislead.
    Explore(true);
    Finish(fairness);
}

void
ServiceSearch::Publish(Plan& plan)
{
    UtilityMaximiser& maximiser = m_best->maximiser;

    for (const Candidate& candidate : maximiser.GetCandidates())
    {
        const Candidate& rerated = m_best->candidates[plan.services.size()];
        Service& service = plan.services.emplace_back(m_services.MakeService(rerated));

        double utility = 0;
        // Weak senders leave early in a slot. New pilots would void the others' rates.
        bool hasWeakSender = false;
        std::vector<double> terms(m_users.size());
        for (size_t index = 0; index < m_users.size(); ++index)
        {
            terms[index] = candidate.activities[index] * candidate.rates[index] *
                           maximiser.GetWeights()[index] / maximiser.GetRates()[index];
            utility += terms[index];
            hasWeakSender |= candidate.activities[index] > 0 && rerated.ratings[index].concentrates;
        }
        for (size_t index = 0; index < m_users.size(); ++index)
        {
            service.portions[m_users[index]] = {
                candidate.activities[index],
                utility > 0 ? candidate.share * terms[index] / utility : 0,
                rerated.GetDelivered(index)};
            service.portions[m_users[index]].keepsPilot =
                hasWeakSender && candidate.activities[index] >= 1;
        }
    }

    SumUpServices(plan);
}

std::vector<uint32_t>
ServiceSearch::FindUnreached(const std::vector<Candidate>& candidates) const
{
    std::vector<uint32_t> unreached;
    for (size_t index = 0; index < m_users.size(); ++index)
    {
        const auto reaches = [index](const Candidate& candidate) {
            return candidate.GetDelivered(index) > 0;
        };
        if (std::none_of(candidates.begin(), candidates.end(), reaches))
        {
            unreached.push_back(m_users[index]);
        }
    }
    return unreached;
}

void
ServiceSearch::Try(uint32_t mode, uint32_t load, uint32_t trainings, uint32_t streams)
{
    const ServiceKey key{mode,
                         std::min(load, m_services.GetMostLoad(mode, trainings, streams)),
                         trainings,
                         streams};
    if (key.load < 1 || !m_tried.insert(key).second)
    {
        return;
    }
    Candidate candidate = m_services.MakeCandidate(key);
    std::isinf(candidate.fronthaul) ? Try(mode, StepDown(key.load), trainings, streams)
                                    : m_maximiser.Add(std::move(candidate));
}

void
ServiceSearch::Restart(const std::vector<Candidate>& candidates, const Fairness& fairness)
{
    m_maximiser = UtilityMaximiser(m_users.size(), fairness);
    m_tried.clear();
    for (const Candidate& candidate : candidates)
    {
        const auto [mode, load, trainings, streams] = candidate.key;
        Try(mode, load, trainings, streams);
    }
}

void
ServiceSearch::TryEachMode()
{
    for (uint32_t mode = 0; mode < m_services.GetNModes(); ++mode)
    {
        // The paper's best loads lie near two fifths of the limit, one step above this.
        constexpr double startingPart = 0.33;
        if (!(m_coarse || m_wide) || !m_services.RepeatsScheme(mode))
        {
            Try(mode, StepUp(startingPart * m_services.GetScheme(mode).GetLoadLimit(m_system)), 1);
        }
        if (m_coarse && m_services.GetScheme(mode).clusterSize == 1)
        {
            Try(mode, 1, 1); // For the weakest users
        }
        // No step leads from many users with one stream to one user with all of its own.
        if (!m_coarse && m_mostStreams > 1 && m_services.GetScheme(mode).clusterSize == 1)
        {
            Try(mode, 1, 1, m_mostStreams);
        }
    }
    if (m_maximiser.GetCandidates().empty())
    {
        Refuse("the fronthaul does not carry one block of the scheme ",
               m_services.GetScheme(0),
               " in a slot; raise it, or use mixed mode or single sites");
    }
}

void
ServiceSearch::TryNeighbours(const ServiceKey& key)
{
    const auto [mode, load, trainings, streams] = key;
    Try(mode, StepUp(load), trainings, streams);
    Try(mode, StepDown(load), trainings, streams);
    // More trainings leave room for fewer users, if there are that many.
    Try(mode, load, 2 * trainings, streams);
    Try(mode, StepUp(load / 2), 2 * trainings, streams);
    // The same holds for more streams.
    Try(mode, load, trainings, streams + 1);
    Try(mode, StepUp(load * streams / (streams + 1) - (load > 1 ? 1 : 0)), trainings, streams + 1);
    Try(mode, StepUp(load), trainings, streams - 1);
}

void
ServiceSearch::Explore(bool asScheduled)
{
    const int mostRounds = m_coarse ? 3 : 16;
    constexpr double largeShare = 0.12;
    // A step in the load gains less than a tenth, except far from the best one.
    constexpr double promising = 0.9;
    constexpr double useful = 0.97;
    constexpr double nearlyUseful = 0.95;

    size_t known = 0;
    for (int round = 0; round < mostRounds && known < m_tried.size(); ++round)
    {
        known = m_tried.size();
        m_maximiser.Iterate(STEPS);
        auto& candidates = m_maximiser.GetCandidates();
        if (asScheduled)
        {
            m_services.RateAsScheduled(candidates);
            m_maximiser.Iterate(STEPS);
        }
        std::vector<double> marginals(candidates.size());
        std::vector<double> shares(candidates.size());
        for (size_t index = 0; index < candidates.size(); ++index)
        {
            marginals[index] = m_maximiser.GetMarginalUtility(candidates[index]);
            shares[index] = candidates[index].share;
        }
        const double best = std::min(1.0, *std::max_element(marginals.begin(), marginals.end()));
        for (size_t index = marginals.size(); index-- > 0;)
        {
            const auto [mode, load, trainings, streams] = candidates[index].key;
            NS_LOG_DEBUG(m_services.GetScheme(mode)
                         << " at the load " << load << " has the marginal utility "
                         << marginals[index]);
            const bool leads =
                marginals[index] >= promising * best && (!m_coarse || shares[index] > largeShare);
            if (marginals[index] < useful * best)
            {
                m_maximiser.Remove(index);
            }
            const size_t before = m_tried.size();
            if (leads && !(m_wide && m_services.RepeatsScheme(mode)))
            {
                TryNeighbours({mode, load, trainings, streams});
            }
            // A scheme's other patterns wait until the first does well, and in a wide network
            // until its load has been found.
            const bool settled =
                m_tried.size() == before && marginals[index] >= nearlyUseful * best;
            for (uint32_t other = mode + 1;
                 (m_coarse ? leads : m_wide && settled) && m_services.RepeatsScheme(other);
                 ++other)
            {
                Try(other, load, trainings, streams);
            }
        }
    }
    m_maximiser.Iterate(STEPS);
}

void
ServiceSearch::DropNeedlessServices()
{
    constexpr double bearableLoss = 0.002;

    std::set<ServiceKey> needed;
    const auto& candidates = m_maximiser.GetCandidates();
    while (candidates.size() > std::max<size_t>(needed.size(), 1))
    {
        const auto isSmaller = [&](const Candidate& a, const Candidate& b) {
            return std::pair(needed.count(a.key), a.share) <
                   std::pair(needed.count(b.key), b.share);
        };
        const auto smallest = std::min_element(candidates.begin(), candidates.end(), isSmaller);
        UtilityMaximiser trial = m_maximiser;
        trial.Remove(smallest - candidates.begin());
        trial.Iterate(STEPS / 2);
        // The loss is the weighted sum of log(before / after). Each side's own weights flatter
        // it, so their mean is the judge.
        double loss = 0;
        for (size_t user = 0; user < m_users.size(); ++user)
        {
            loss += (m_maximiser.GetWeights()[user] + trial.GetWeights()[user]) / 2 *
                    std::log(m_maximiser.GetRates()[user] / trial.GetRates()[user]);
        }
        if (loss < bearableLoss)
        {
            NS_LOG_DEBUG("dropping " << m_services.GetScheme(smallest->key.mode) << " at the load "
                                     << smallest->key.load << " loses only " << loss);
            m_maximiser = std::move(trial);
            continue;
        }
        needed.insert(smallest->key);
    }
}

void
ServiceSearch::DropNegligible()
{
    auto& candidates = m_maximiser.GetCandidates();
    constexpr double fewTurns = 0.25;
    const double least = std::min(0.1, 0.5 / candidates.size());
    for (size_t user = 0; user < m_users.size(); ++user)
    {
        const auto getPart = [&](const Candidate& candidate) {
            return candidate.share * candidate.activities[user] * candidate.rates[user] /
                   m_maximiser.GetRates()[user];
        };
        const Candidate& main = *std::max_element(
            candidates.begin(),
            candidates.end(),
            [&](const Candidate& a, const Candidate& b) { return getPart(a) < getPart(b); });
        for (Candidate& candidate : candidates)
        {
            const bool ofLittleUse =
                candidate.activities[user] < fewTurns || candidate.ratings[user].outOfReach;
            const bool negligible = getPart(candidate) < (ofLittleUse ? least : 1e-4);
            const bool weak =
                candidate.ratings[user].concentrates || main.ratings[user].concentrates;
            candidate.activities[user] =
                negligible || (weak && &candidate != &main) ? 0 : candidate.activities[user];
        }
    }
    const auto isUnused = [](const Candidate& candidate) {
        return *std::max_element(candidate.activities.begin(), candidate.activities.end()) == 0;
    };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), isUnused),
                     candidates.end());
}

void
ServiceSearch::Finish(const Fairness& fairness)
{
    // Sampled rates cost far more, and their noise keeps many users from ever agreeing.
    const int mostPasses = m_coarse ? 2 : m_sampled ? 4 : 8;
    constexpr double agreement = 0.95;

    m_maximiser.Iterate(STEPS);
    DropNeedlessServices();
    m_services.RateAsScheduled(m_maximiser.GetCandidates());
    for (int pass = 0; pass < mostPasses; ++pass)
    {
        m_maximiser.Iterate(STEPS);
        DropNegligible();
        m_maximiser.Iterate(STEPS / 3);
        Solution solution{m_maximiser,
                          m_maximiser.GetCandidates(),
                          std::vector<double>(m_users.size())};
        m_services.RateAsScheduled(solution.candidates);
        m_services.RateJointly(solution.candidates);
        bool agreed = true;
        for (size_t user = 0; user < m_users.size(); ++user)
        {
            double rate = 0;
            for (size_t index = 0; index < solution.candidates.size(); ++index)
            {
                const Candidate& rerated = solution.candidates[index];
                Candidate& candidate = m_maximiser.GetCandidates()[index];
                solution.rates[user] += rerated.share * rerated.GetDelivered(user);
                rate += rerated.share * rerated.activities[user] * rerated.rates[user];
                // Half a step, as whole ones would swing; but what fails a user is dropped.
                candidate.rates[user] =
                    rerated.ratings[user].outOfReach || candidate.ratings[user].outOfReach
                        ? rerated.rates[user]
                        : std::sqrt(candidate.rates[user] * rerated.rates[user]);
                candidate.ratings[user] = rerated.ratings[user];
            }
            agreed = agreed && rate >= agreement * m_maximiser.GetRates()[user];
        }
        if (!m_best || Judge(fairness, solution.rates) >= Judge(fairness, m_best->rates))
        {
            m_best = std::move(solution);
        }
        if (agreed)
        {
            break;
        }
    }
}

} // namespace ns3::netmimo
