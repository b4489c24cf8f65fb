// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-service-search.h"

#include "netmimo-bins.h"
#include "netmimo-market.h"
#include "netmimo-service-rater.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::netmimo
{

namespace
{

/// A mode's index, a load and the trainings per block.
using Candidate = std::array<uint32_t, 3>;

/// \return the next load of a fixed ladder with steps of about a quarter: 1 2 3 4 5 7 9 12 15 19...
uint32_t
StepUp(uint32_t load)
{
    uint32_t rung = 1;
    while (rung <= load)
    {
        rung += (rung + 3) / 4;
    }
    return rung;
}

/// \return the previous load of that ladder, or 0
uint32_t
StepDown(uint32_t load)
{
    uint32_t rung = 0;
    while (StepUp(rung) < load)
    {
        rung = StepUp(rung);
    }
    return rung;
}

class Search
{
  public:
    Search(const SystemModel& system,
           const GainTable& gains,
           const std::vector<Mode>& modes,
           const std::vector<uint32_t>& users,
           const Fairness& fairness)
        : m_system(system),
          m_users(users),
          m_market(users.size(), fairness)
    {
        for (const uint32_t user : users)
        {
            m_mostTrainings = std::max(m_mostTrainings, GetSpeedClass(gains.GetDoppler(user)));
        }
        m_raters.reserve(modes.size());
        for (const Mode& mode : modes)
        {
            m_raters.emplace_back(system, gains, mode, users);
        }
    }

    /// Fill in the plan's services, and the planned users' rates.
    void Run(Plan& plan)
    {
        Explore();
        DropNeedlessOffers();
        RateAsScheduled();
        m_market.Settle(STEPS);
        DropSlivers();
        m_market.Settle(STEPS / 3);
        Publish(plan);
    }

  private:
    static constexpr int STEPS = 24;

    /// \return the highest load that fits the antennas and the block, and that some cluster fills
    uint32_t GetMostLoad(uint32_t mode, uint32_t trainings) const
    {
        SystemModel shortened = m_system;
        shortened.blockLength /= trainings;
        const double limit = m_raters[mode].GetScheme().GetLoadLimit(shortened);
        // Single-user beamforming has no limit of its own in the antennas, so 1 always fits them.
        const bool fitsOne = m_raters[mode].GetScheme().pilotReuse < shortened.blockLength;
        return std::min(std::max(std::ceil(limit) - 1, fitsOne ? 1.0 : 0.0),
                        1.0 * m_raters[mode].GetFullLoad());
    }

    void Try(uint32_t mode, uint32_t load, uint32_t trainings)
    {
        const Candidate candidate{mode, std::min(load, GetMostLoad(mode, trainings)), trainings};
        if (candidate[1] >= 1 && trainings <= m_mostTrainings &&
            std::count(m_candidates.begin(), m_candidates.end(), candidate) == 0)
        {
            Offer offer = m_raters[mode].MakeOffer(candidate[1], trainings);
            offer.label = m_candidates.size();
            m_candidates.push_back(candidate);
            m_market.Add(std::move(offer));
        }
    }

    void Explore()
    {
        constexpr int mostRounds = 16;
        // A step in the load gains less than a tenth, except far from the best one.
        constexpr double promising = 0.9;
        constexpr double useful = 0.97;

        for (uint32_t mode = 0; mode < m_raters.size(); ++mode)
        {
            // The paper's best loads lie near two fifths of the limit.
            Try(mode, StepUp(0.33 * m_raters[mode].GetScheme().GetLoadLimit(m_system)), 1);
        }
        size_t known = 0;
        for (int round = 0; round < mostRounds && known < m_candidates.size(); ++round)
        {
            known = m_candidates.size();
            m_market.Settle(STEPS);
            auto& offers = m_market.GetOffers();
            std::vector<double> worths(offers.size());
            std::transform(offers.begin(),
                           offers.end(),
                           worths.begin(),
                           [this](const Offer& offer) { return m_market.GetWorth(offer); });
            const double best = std::min(1.0, *std::max_element(worths.begin(), worths.end()));
            for (size_t index = worths.size(); index-- > 0;)
            {
                const auto [mode, load, trainings] = m_candidates[offers[index].label];
                if (worths[index] < useful * best)
                {
                    m_market.Remove(index);
                }
                if (worths[index] >= promising * best)
                {
                    Try(mode, StepUp(load), trainings);
                    Try(mode, StepDown(load), trainings);
                    // More trainings leave room for fewer users, if there are that many.
                    Try(mode, load, 2 * trainings);
                    Try(mode, StepUp(load / 2), 2 * trainings);
                }
            }
        }
        m_market.Settle(STEPS);
    }

    /// Fewer services give each user a steadier SINR, and its due within fewer slots.
    void DropNeedlessOffers()
    {
        constexpr double bearableLoss = 0.002;

        std::set<size_t> needed;
        const auto& offers = m_market.GetOffers();
        while (offers.size() > std::max<size_t>(needed.size(), 1))
        {
            const auto smallest =
                std::min_element(offers.begin(), offers.end(), [&](const Offer& a, const Offer& b) {
                    return std::pair(needed.count(a.label), a.share) <
                           std::pair(needed.count(b.label), b.share);
                });
            Market trial = m_market;
            trial.Remove(smallest - offers.begin());
            trial.Settle(STEPS / 2);
            // Each side's own budgets flatter it, so their mean is the judge.
            double loss = 0;
            for (size_t user = 0; user < m_users.size(); ++user)
            {
                loss += (m_market.GetBudgets()[user] + trial.GetBudgets()[user]) / 2 *
                        std::log(m_market.GetRates()[user] / trial.GetRates()[user]);
            }
            if (loss < bearableLoss)
            {
                m_market = std::move(trial);
                continue;
            }
            needed.insert(smallest->label);
        }
    }

    /// A user's rate depends a little on who shares its blocks, which is only now known.
    void RateAsScheduled()
    {
        for (Offer& offer : m_market.GetOffers())
        {
            const auto [mode, load, trainings] = m_candidates[offer.label];
            m_raters[mode].Rate(load, trainings, offer.activities, offer.rates);
        }
    }

    /// Take a user out of a service that gives it few turns and little of its rate.
    void DropSlivers()
    {
        auto& offers = m_market.GetOffers();
        const double least = std::min(0.1, 0.5 / offers.size());
        for (Offer& offer : offers)
        {
            for (size_t user = 0; user < m_users.size(); ++user)
            {
                double& activity = offer.activities[user];
                const double part =
                    offer.share * activity * offer.rates[user] / m_market.GetRates()[user];
                activity = part < least && activity < 0.25 ? 0 : activity;
            }
        }
    }

    void Publish(Plan& plan)
    {
        std::vector<double> largest(m_users.size());
        for (Offer& offer : m_market.GetOffers())
        {
            const auto [mode, load, trainings] = m_candidates[offer.label];
            Service& service =
                plan.services.emplace_back(m_raters[mode].MakeService(load, trainings));
            service.share = offer.share;
            std::vector<double> finalRates = offer.rates;
            m_raters[mode].Rate(load, trainings, offer.activities, finalRates);

            double spent = 0;
            std::vector<double> bids(m_users.size());
            for (size_t index = 0; index < m_users.size(); ++index)
            {
                bids[index] = offer.activities[index] * offer.rates[index] *
                              m_market.GetBudgets()[index] / m_market.GetRates()[index];
                spent += bids[index];
            }
            for (size_t index = 0; index < m_users.size(); ++index)
            {
                service.portions[m_users[index]] = {offer.activities[index],
                                                    spent > 0 ? offer.share * bids[index] / spent
                                                              : 0,
                                                    offer.activities[index] * finalRates[index]};
                UserPlan& user = plan.users[m_users[index]];
                const double rate = offer.share * service.portions[m_users[index]].rate;
                user.rate += rate;
                user.service = rate > largest[index] ? plan.services.size() - 1 : user.service;
                largest[index] = std::max(largest[index], rate);
            }
        }
    }

    const SystemModel& m_system;
    const std::vector<uint32_t>& m_users; //!< Those with data, in the plan's order
    uint32_t m_mostTrainings{1};
    std::vector<ServiceRater> m_raters;  //!< By mode
    std::vector<Candidate> m_candidates; //!< By the label of their offer
    Market m_market;
};

/// Users who get data before the next plan are served like a user with nearly the same margin.
void
CoverOthers(Plan& plan, const GainTable& gains, const std::vector<uint32_t>& planned)
{
    std::vector<uint32_t> others;
    size_t passed = 0;
    for (const uint32_t user : plan.order)
    {
        if (passed < planned.size() && planned[passed] == user)
        {
            ++passed;
            continue;
        }
        const uint32_t before = planned[passed > 0 ? passed - 1 : 0];
        const uint32_t after = planned[std::min(passed, planned.size() - 1)];
        const auto binsApart = [&](uint32_t other) {
            return std::abs(1.0 * plan.users[other].bin - plan.users[user].bin);
        };
        const uint32_t model = binsApart(before) <= binsApart(after) ? before : after;
        plan.users[user].service = plan.users[model].service;
        for (Service& service : plan.services)
        {
            service.portions[user] = service.portions[model];
        }
        others.push_back(user);
    }
    for (Service& service : plan.services)
    {
        AssignClusters(service.mode, gains, others, service.assignments);
    }
}

} // namespace

Plan
SearchServices(const SystemModel& system,
               const GainTable& gains,
               const std::vector<Mode>& modes,
               const std::vector<bool>& hasData,
               const Fairness& fairness)
{
    Plan plan = ClassifyUsers(system, gains);
    std::vector<uint32_t> planned;
    // Users out of coverage would spend their budgets for nothing, so they count only if alone.
    for (const bool coveredOnly : {true, false})
    {
        if (planned.empty())
        {
            std::copy_if(
                plan.order.begin(),
                plan.order.end(),
                std::back_inserter(planned),
                [&](uint32_t u) { return hasData[u] && (plan.users[u].covered || !coveredOnly); });
        }
    }
    Search(system, gains, modes, planned, fairness).Run(plan);
    CoverOthers(plan, gains, planned);
    for (UserPlan& user : plan.users)
    {
        user.scheme = plan.services[user.service].mode.scheme;
    }
    return plan;
}

} // namespace ns3::netmimo
