// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-service-candidates.h"

#include "../shares/netmimo-bins.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

namespace
{

/// \return the fraction of all blocks on which a candidate gives a user a beam
double
GetOccupancy(const Candidate& candidate, size_t user)
{
    return candidate.share * candidate.activities[user] / candidate.subbands;
}

} // namespace

ServiceCandidates::ServiceCandidates(const PlanRequest& request, const std::vector<uint32_t>& users)
    : m_request(request),
      m_system(request.system),
      m_users(users),
      m_mostStreams(request.gains.GetMostStreams()),
      m_raters(request.modes.size()),
      m_bestSinrs(request.gains.GetNUsers())
{
    for (const uint32_t user : users)
    {
        m_mostTrainings = std::max(m_mostTrainings,
                                   request.gains.GetCarrier().IsSounded()
                                       ? 1
                                       : GetSpeedClass(request.gains.GetDoppler(user)));
    }
}

ServiceRater&
ServiceCandidates::GetRater(uint32_t mode) const
{
    std::optional<ServiceRater>& rater = m_raters[mode];
    return rater ? *rater : rater.emplace(m_request, m_request.modes[mode], m_users);
}

uint32_t
ServiceCandidates::GetMostLoad(uint32_t mode, uint32_t trainings, uint32_t streams) const
{
    if (trainings > m_mostTrainings || streams < 1 || streams > m_mostStreams)
    {
        return 0;
    }
    SystemModel shortened = m_system;
    shortened.blockLength /= trainings;
    const double limit = GetScheme(mode).GetLoadLimit(shortened) / streams;
    // Single-user beamforming has no limit of its own in the antennas, so 1 always fits them.
    const bool fitsOne = streams == 1 && GetScheme(mode).pilotReuse < shortened.blockLength;
    return std::min(std::max(std::ceil(limit) - 1, fitsOne ? 1.0 : 0.0),
                    1.0 * GetRater(mode).GetFullLoad());
}

Candidate
ServiceCandidates::MakeCandidate(const ServiceKey& key)
{
    Candidate candidate = GetRater(key.mode).MakeCandidate(key);
    for (size_t index = 0; index < m_users.size(); ++index)
    {
        double& best = m_bestSinrs[m_users[index]];
        best = std::max(best, candidate.ratings[index].sinr);
    }
    return candidate;
}

void
ServiceCandidates::RateAsScheduled(std::vector<Candidate>& candidates)
{
    std::vector<double> occupancies(m_users.size());
    for (const Candidate& candidate : candidates)
    {
        for (size_t user = 0; user < m_users.size(); ++user)
        {
            occupancies[user] += GetOccupancy(candidate, user);
        }
    }
    for (Candidate& candidate : candidates)
    {
        GetRater(candidate.key.mode).Rate(candidate, occupancies);
    }
}

void
ServiceCandidates::RateJointly(std::vector<Candidate>& candidates) const
{
    for (size_t user = 0; m_system.rateOfMixture && user < m_users.size(); ++user)
    {
        SinrMixture mixture;
        for (const Candidate& candidate : candidates)
        {
            if (candidate.ratings[user].sinr > 0)
            {
                mixture.emplace_back(candidate.ratings[user].sinr, GetOccupancy(candidate, user));
            }
        }
        const double kept = mixture.size() > 1 ? m_system.rateOfMixture(mixture) : 1;
        for (Candidate& candidate : candidates)
        {
            candidate.rates[user] *= candidate.ratings[user].sinr > 0 ? kept : 1;
        }
    }
}

Service
ServiceCandidates::MakeService(const Candidate& candidate) const
{
    return GetRater(candidate.key.mode).MakeService(candidate);
}

} // namespace ns3::netmimo
