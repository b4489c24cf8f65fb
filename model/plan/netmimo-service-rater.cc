// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-service-rater.h"

#include "netmimo-bins.h"
#include "netmimo-rotation.h"

#include <algorithm>
#include <cmath>

namespace ns3::netmimo
{

ServiceRater::ServiceRater(const SystemModel& system,
                           const GainTable& gains,
                           const Mode& mode,
                           const std::vector<uint32_t>& users)
    : m_system(system),
      m_gains(gains),
      m_users(users),
      m_service{mode,
                1,
                1,
                0,
                std::vector<Assignment>(gains.GetNUsers()),
                std::vector<Portion>(gains.GetNUsers())},
      m_members(mode.clusters.size()),
      m_rater(system)
{
    AssignClusters(mode, gains, users, m_service.assignments);
    for (uint32_t index = 0; index < users.size(); ++index)
    {
        m_members[m_service.assignments[users[index]].cluster].push_back(index);
    }
}

const Scheme&
ServiceRater::GetScheme() const
{
    return m_service.mode.scheme;
}

uint32_t
ServiceRater::GetFullLoad() const
{
    size_t load = 1;
    for (size_t cluster = 0; cluster < m_members.size(); ++cluster)
    {
        const size_t sites = m_service.mode.clusters[cluster].sites.size();
        load = std::max(load,
                        (m_members[cluster].size() * GetScheme().clusterSize + sites - 1) / sites);
    }
    return load;
}

Offer
ServiceRater::MakeOffer(uint32_t load, uint32_t trainings)
{
    Offer offer;
    offer.rates.resize(m_users.size());
    Rate(load, trainings, std::vector<double>(m_users.size(), 1), offer.rates);
    for (uint32_t cluster = 0; cluster < m_members.size(); ++cluster)
    {
        if (!m_members[cluster].empty())
        {
            offer.groups.push_back({&m_members[cluster], m_service.GetSeats(cluster)});
        }
    }
    return offer;
}

uint32_t
ServiceRater::CountRounds(const std::vector<double>& activities) const
{
    double rounds = 1;
    for (uint32_t cluster = 0; cluster < m_members.size(); ++cluster)
    {
        const auto takesTurns = [&activities](uint32_t index) { return activities[index] > 0.01; };
        const double members =
            std::count_if(m_members[cluster].begin(), m_members[cluster].end(), takesTurns);
        rounds = std::max(rounds, members / m_service.GetSeats(cluster));
    }
    // Where users take turns, their company changes from block to block, so one look is too few.
    return rounds > 1 ? std::ceil(rounds) + 2 : 1;
}

void
ServiceRater::Rate(uint32_t load,
                   uint32_t trainings,
                   const std::vector<double>& activities,
                   std::vector<double>& rates)
{
    // The market divides by rates.
    constexpr double leastRate = 1e-12;

    m_service.load = load;
    m_service.trainings = trainings;
    for (size_t index = 0; index < m_users.size(); ++index)
    {
        m_service.portions[m_users[index]].activity = activities[index];
    }
    const uint32_t subbands = GetScheme().frequencyReuse;
    std::vector<bool> inUse(subbands);
    for (size_t cluster = 0; cluster < m_members.size(); ++cluster)
    {
        for (const uint32_t index : m_members[cluster])
        {
            const uint32_t subband = m_service.mode.clusters[cluster].colour.subband;
            inUse[subband] = inUse[subband] || activities[index] > 0;
        }
    }
    // The scheduler skips a subband that has no user.
    const uint32_t turns = std::count(inUse.begin(), inUse.end(), true);

    Rotation rotation(m_service, m_users, 0);
    const std::vector<uint32_t> demand(m_gains.GetNUsers(), 1);
    std::vector<Transmission> blocks(turns * CountRounds(activities));
    for (Transmission& block : blocks)
    {
        block = rotation.Next(demand, m_gains, m_system.pilotPower);
    }
    m_rater.KeepWithinPowerBudget(blocks, m_gains);

    std::vector<std::pair<double, uint32_t>> samples(m_gains.GetNUsers());
    for (Transmission& block : blocks)
    {
        for (const auto& [user, rate] : m_rater.Rate(std::move(block), m_gains))
        {
            samples[user].first += rate;
            ++samples[user].second;
        }
    }
    for (size_t index = 0; index < m_users.size(); ++index)
    {
        const auto [sum, count] = samples[m_users[index]];
        rates[index] = std::max(count > 0 ? sum / count / turns : rates[index], leastRate);
    }
}

Service
ServiceRater::MakeService(uint32_t load, uint32_t trainings) const
{
    return {m_service.mode,
            load,
            trainings,
            0,
            m_service.assignments,
            std::vector<Portion>(m_gains.GetNUsers())};
}

} // namespace ns3::netmimo
