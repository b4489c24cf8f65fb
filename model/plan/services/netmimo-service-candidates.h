// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SERVICE_CANDIDATES_H
#define NETMIMO_SERVICE_CANDIDATES_H

#include "netmimo-service-rater.h"

#include "ns3/netmimo-family-planner.h"

namespace ns3::netmimo
{

/// Makes the candidates of a search, rates them together, and turns them into services.
class ServiceCandidates
{
  public:
    /// All arguments must outlive this. \param users those with data, in the plan's order
    ServiceCandidates(const PlanRequest& request, const std::vector<uint32_t>& users);

    /// \return the number of modes
    uint32_t GetNModes() const
    {
        return m_raters.size();
    }

    /// \return the scheme of a mode
    const Scheme& GetScheme(uint32_t mode) const
    {
        return m_request.modes[mode].scheme;
    }

    /// \return whether a mode has the scheme of the one before it, in another pattern
    bool RepeatsScheme(uint32_t mode) const
    {
        return mode > 0 && mode < GetNModes() && GetScheme(mode) == GetScheme(mode - 1);
    }

    /// \return the highest load that fits and that some cluster fills; 0 if no user is fast
    /// enough, or has that many streams
    uint32_t GetMostLoad(uint32_t mode, uint32_t trainings, uint32_t streams = 1) const;

    /// \return the candidate of that name, rated at equal turns
    Candidate MakeCandidate(const ServiceKey& key);

    /// \return the highest SINR that any candidate has had for a user of the network
    double GetBestSinr(uint32_t user) const
    {
        return m_bestSinrs[user];
    }

    /// A user's rate depends on who shares its blocks and, on the uplink, on how many it has.
    void RateAsScheduled(std::vector<Candidate>& candidates);
    /// One transport block takes all of a user's blocks, and suffers if their SINRs lie far apart.
    void RateJointly(std::vector<Candidate>& candidates) const;

    /// \return its service, with its share but without portions
    Service MakeService(const Candidate& candidate) const;

  private:
    /// \return that of a mode, which is made at first use
    ServiceRater& GetRater(uint32_t mode) const;

    const PlanRequest& m_request;         //!< As given
    const SystemModel& m_system;          //!< The network
    const std::vector<uint32_t>& m_users; //!< Those with data
    uint32_t m_mostTrainings{1};          //!< That the fastest of them calls for
    uint32_t m_mostStreams;               //!< Of a user
    mutable std::vector<std::optional<ServiceRater>> m_raters; //!< By mode

    std::vector<double> m_bestSinrs; //!< See GetBestSinr()
};

} // namespace ns3::netmimo

#endif // NETMIMO_SERVICE_CANDIDATES_H
