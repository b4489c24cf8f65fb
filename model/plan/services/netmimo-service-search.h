// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SERVICE_SEARCH_H
#define NETMIMO_SERVICE_SEARCH_H

#include "netmimo-service-candidates.h"

#include <optional>
#include <set>

namespace ns3::netmimo
{

/// The local search for the services of one set of users. Manual: "Services".
class ServiceSearch
{
  public:
    /**
     * \param request which must outlive this, like the users
     * \param users those with data, in the plan's order
     * \param wide let the first pattern of a scheme speak for the others
     */
    ServiceSearch(const PlanRequest& request, const std::vector<uint32_t>& users, bool wide);

    /// \return whether a new search would pay, without this many of the users
    bool IsWorthRepeating(size_t unreached) const;

    /// \return the services from which a search for fewer users is to start; none to start afresh
    std::vector<ServiceKey> GetStart() const;

    /// Solve for proportional fairness. \return the users whom no service reaches
    std::vector<uint32_t> SolveProportional(const std::vector<ServiceKey>& start);

    /// Go on to another rule. The proportionally fair solution stays if it is better by that rule.
    void Solve(const Fairness& fairness);

    /// Fill in the plan's services. A claim is rho a r (w / R) / D. Manual: "The scheduler".
    void Publish(Plan& plan);

  private:
    /// Shares and activities, with what they give once the services are rated on their final users.
    struct Solution
    {
        UtilityMaximiser maximiser;        //!< With the rates that it has settled on
        std::vector<Candidate> candidates; //!< Its candidates, with the rates that they then have
        std::vector<double> rates;         //!< By user: the sum over those that reach it
    };

    /// \return the users to whom none of these delivers anything
    std::vector<uint32_t> FindUnreached(const std::vector<Candidate>& candidates) const;

    /// Add a candidate unless it has been tried, at a lower load if this one does not fit.
    void Try(uint32_t mode, uint32_t load, uint32_t trainings, uint32_t streams = 1);

    /// Start again from these candidates alone.
    void Restart(const std::vector<Candidate>& candidates, const Fairness& fairness);

    /// Try every mode at a first load. \throws ConfigError if the fronthaul carries none
    void TryEachMode();

    /// Try the candidates one step away in load, trainings or streams.
    void TryNeighbours(const ServiceKey& key);

    /**
     * Try the neighbours of promising candidates, until none is new.
     * \param asScheduled rate the candidates again in each round, for the turns that they get
     */
    void Explore(bool asScheduled);

    /// Fewer services give each user a steadier SINR, and its due within fewer slots.
    void DropNeedlessServices();

    /**
     * Take a user out of a service that gives it little of its rate, and few turns or nothing. A
     * weak sender keeps only its main service, or its few blocks would fall into any of them.
     */
    void DropNegligible();

    /// Rates and turns depend on each other, so go back and forth until they agree. Keep the best.
    void Finish(const Fairness& fairness);

    const SystemModel& m_system;          //!< The network
    const std::vector<uint32_t>& m_users; //!< Those with data, in the plan's order
    const bool m_sampled;                 //!< The link has no deterministic equivalent
    const bool m_coarse; //!< And the network is so large that the search must take short cuts
    const bool m_wide;   //!< Or else so large that one pattern of a scheme speaks for the others
    const uint32_t m_mostStreams;       //!< Of a user
    ServiceCandidates m_services;       //!< Makes and rates the candidates
    std::set<ServiceKey> m_tried;       //!< For the current rule
    Ptr<const Fairness> m_proportional; //!< The rule that is solved first
    UtilityMaximiser m_maximiser;       //!< With the present candidates
    std::optional<Solution> m_best;     //!< By the current rule
};

} // namespace ns3::netmimo

#endif // NETMIMO_SERVICE_SEARCH_H
