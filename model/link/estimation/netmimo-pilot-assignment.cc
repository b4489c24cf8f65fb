// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-pilot-assignment.h"

#include "../../numerics/netmimo-kernels.h"

#include "ns3/netmimo-config-error.h"

#include <algorithm>
#include <cmath>
#include <numeric>

// A user harms the holder of its pilot in another cluster by its gain to that cluster over the
// holder's own gain, each times the pilot's power: both the error of the estimate and the
// contamination grow with this ratio, and with the overlap of the two covariances. Cluster by
// cluster, the most exposed user takes the pilot that adds least to the sum of ratios. A second
// pass over the clusters would add only 0.3% to the rates. Manual: "Pilot assignment".

namespace ns3::netmimo
{

namespace
{

/// The holders of one pilot set so far, as each site sees them.
class PilotSet
{
  public:
    PilotSet(const GainTable& gains, const Overlap& overlap, uint32_t first, uint32_t length)
        : m_gains(gains),
          m_overlap(overlap),
          m_first(first),
          m_length(length),
          m_heard(size_t{gains.GetNSites()} * length),
          m_weakness(m_heard.size()),
          m_costs(length),
          m_noticed(gains.GetNSites())
    {
    }

    /// Choose the cluster's pilots, given those of the clusters that have been entered.
    void Assign(ClusterTransmission& cluster)
    {
        m_queue.clear();
        for (size_t own = 0; own < cluster.served.size(); ++own)
        {
            ServedUser& served = cluster.served[own];
            if (own + 1 < cluster.served.size())
            {
                Prefetch(m_gains.GetRow(cluster.served[own + 1].user), m_gains.GetNSites());
            }
            // Unlike a plain loop, this may add in any order, and so several at once.
            const double* gains = m_gains.GetRow(served.user);
            const double total = std::reduce(gains, gains + m_gains.GetNSites());
            m_queue.emplace_back(-total / GetOwnGain(cluster, served.user), &served);
        }
        std::sort(m_queue.begin(), m_queue.end());
        m_taken.assign(m_length, 0);
        m_heardByCluster.assign(m_length, 0);
        for (const uint32_t site : cluster.sites)
        {
            for (size_t pilot = 0; pilot < m_length; ++pilot)
            {
                m_heardByCluster[pilot] += m_heard[pilot * m_gains.GetNSites() + site];
            }
        }
        for (const auto& [negatedExposure, served] : m_queue)
        {
            const double own = GetOwnGain(cluster, served->user);
            const double power = GetPower(*served);
            // Sites that get under a hundredth of what the user spills hardly count.
            const double noticeable = 0.01 * own * (-negatedExposure - 1);
            m_costs = m_taken;
            const double* gains = m_gains.GetRow(served->user);
            const size_t count =
                GetKernels().listAbove(noticeable, gains, m_noticed.size(), m_noticed.data());
            std::for_each_n(m_noticed.begin(), count, [&](size_t site) {
                AddCosts(power * gains[site], &m_weakness[site * m_length]);
            });
            AddCosts(1 / (power * own), m_heardByCluster.data());
            WeighByOverlap(cluster, *served, noticeable);
            const size_t best = std::min_element(m_costs.begin(), m_costs.end()) - m_costs.begin();
            m_taken[best] = INFINITY;
            served->pilot = m_first + best;
        }
    }

    /// Record the cluster's users as holders of their pilots.
    void Enter(const ClusterTransmission& cluster)
    {
        for (const ServedUser& served : cluster.served)
        {
            const uint32_t pilot = served.pilot - m_first;
            const double* gains = m_gains.GetRow(served.user);
            double* heard = &m_heard[size_t{pilot} * m_gains.GetNSites()];
            const double power = GetPower(served);
            if (m_overlap)
            {
                m_holders.push_back({&cluster,
                                     served.user,
                                     pilot,
                                     power,
                                     1 / (power * GetOwnGain(cluster, served.user))});
            }
            GetKernels().addScaled(power, gains, m_gains.GetNSites(), heard);
            for (const uint32_t site : cluster.sites)
            {
                m_weakness[site * m_length + pilot] +=
                    1 / (power * GetOwnGain(cluster, served.user));
            }
        }
    }

  private:
    /// A user who has its pilot.
    struct Holder
    {
        const ClusterTransmission* cluster;
        uint32_t user;
        uint32_t pilot; //!< Within the set
        double power;
        double weakness; //!< As in m_weakness
    };

    /// Multiply the larger terms of a user's costs by the overlap with the holder behind each.
    void WeighByOverlap(const ClusterTransmission& cluster,
                        const ServedUser& served,
                        double noticeable)
    {
        const double power = GetPower(served);
        const double weakness = 1 / (power * GetOwnGain(cluster, served.user));
        for (const Holder& holder : m_holders)
        {
            double& cost = m_costs[holder.pilot];
            const auto weigh = [&](uint32_t site, double term) {
                cost += term * (m_overlap(m_gains, site, served.user, holder.user) - 1);
            };
            if (std::isinf(cost))
            {
                continue;
            }
            for (const uint32_t site : holder.cluster->sites)
            {
                if (const double gain = m_gains.Get(served.user, site); gain > noticeable)
                {
                    weigh(site, power * gain * holder.weakness);
                }
            }
            for (const uint32_t site : cluster.sites)
            {
                if (const double heard = holder.power * m_gains.Get(holder.user, site);
                    heard > 0.01 * m_heardByCluster[holder.pilot])
                {
                    weigh(site, heard * weakness);
                }
            }
        }
    }

    void AddCosts(double factor, const double* byPilot)
    {
        for (uint32_t pilot = 0; pilot < m_length; ++pilot)
        {
            m_costs[pilot] += factor * byPilot[pilot];
        }
    }

    static double GetPower(const ServedUser& served)
    {
        return std::max(served.pilotPower, 1e-30);
    }

    double GetOwnGain(const ClusterTransmission& cluster, uint32_t user) const
    {
        // Far below the noise a user has nothing left to lose.
        double gain = 1e-6;
        for (const uint32_t site : cluster.sites)
        {
            gain += m_gains.Get(user, site);
        }
        return gain;
    }

    const GainTable& m_gains;
    const Overlap& m_overlap;
    uint32_t m_first;
    uint32_t m_length;
    std::vector<double> m_heard;          //!< By pilot, then by site: the holders' gains
    std::vector<double> m_heardByCluster; //!< By pilot: the same, summed over one cluster
    std::vector<double>
        m_weakness; //!< By site, then by pilot: 1 / own gain of the holders that it serves
    std::vector<Holder> m_holders;   //!< Only with an overlap
    std::vector<double> m_costs;     //!< By pilot
    std::vector<double> m_taken;     //!< By pilot: infinite if the cluster has assigned it
    std::vector<uint32_t> m_noticed; //!< Scratch: the sites that one user harms noticeably
    std::vector<std::pair<double, ServedUser*>> m_queue;
};

} // namespace

void
AssignPilots(Transmission& transmission,
             uint32_t pilotSets,
             const GainTable& gains,
             const Overlap& overlap)
{
    const uint32_t length = pilotSets > 0 ? transmission.pilotLength / pilotSets : 0;
    std::vector<std::vector<ClusterTransmission*>> sharers(pilotSets);
    for (auto& cluster : transmission.clusters)
    {
        if (cluster.served.empty() || cluster.served.size() > length ||
            cluster.served.front().pilot >= pilotSets * length)
        {
            Refuse("a cluster does not fit one of ",
                   pilotSets,
                   " pilot sets; give what ComposeTransmission made, with the scheme's Q");
        }
        sharers[cluster.served.front().pilot / length].push_back(&cluster);
    }
    for (uint32_t index = 0; index < pilotSets; ++index)
    {
        if (length < 2 || sharers[index].size() < 2)
        {
            continue;
        }
        PilotSet pilots(gains, overlap, index * length, length);
        for (ClusterTransmission* cluster : sharers[index])
        {
            pilots.Assign(*cluster);
            pilots.Enter(*cluster);
        }
    }
}

} // namespace ns3::netmimo
