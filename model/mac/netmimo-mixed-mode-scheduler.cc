// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-cluster-queue.h"
#include "netmimo-slot-scheduler.h"

#include <optional>

namespace ns3::netmimo
{

/**
 * The paper's scheduler, extended to users who come and go. Chosen by its TypeId.
 *
 * Each block goes to one mode, on its next subband. A mode's share is that of its bins that have
 * a backlog, so the share of idle bins passes to the others in proportion. Each cluster of the
 * subband then fills the block from its ClusterQueue.
 */
class MixedModeScheduler : public SlotScheduler
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    /// The progress of one mode.
    struct ModeState
    {
        std::vector<ClusterQueue> queues; //!< By cluster
        uint32_t nextSubband{0};          //!< Subbands take turns
    };

    void DoSetPlan() override;
    std::vector<Transmission> DoSchedule(std::vector<uint32_t> demand, uint32_t blocks) override;

    /// \return the mode of the next block, given each bin's backlogged users; none if all are idle
    std::optional<uint32_t> PickMode(const std::vector<uint32_t>& backlogged);

    /// \return the users of the next block of a mode, from its next subband that has any
    std::vector<uint32_t> PickUsers(uint32_t mode, const std::vector<uint32_t>& demand);

    std::vector<ModeState> m_modes; //!< By mode
    FairClock m_clock;              //!< Among the modes
};

NS_OBJECT_ENSURE_REGISTERED(MixedModeScheduler);

namespace
{

/**
 * Reuse F concentrates a cluster's power on 1 / F of the band. A subband that inherits idle
 * blocks, or an odd one, would then overdraw its sites, so its clusters are turned down.
 */
void
KeepWithinPowerBudget(std::vector<Transmission>& transmissions, uint32_t blocks)
{
    std::vector<double> drawn;
    for (const auto& transmission : transmissions)
    {
        for (const auto& cluster : transmission.clusters)
        {
            const double power = cluster.served.front().dataPower * cluster.served.size();
            for (const uint32_t site : cluster.sites)
            {
                drawn.resize(std::max<size_t>(drawn.size(), site + 1));
                drawn[site] += power / cluster.sites.size() / blocks;
            }
        }
    }
    for (auto& transmission : transmissions)
    {
        for (auto& cluster : transmission.clusters)
        {
            double excess = 1;
            for (const uint32_t site : cluster.sites)
            {
                excess = std::max(excess, drawn[site]);
            }
            for (auto& served : cluster.served)
            {
                served.dataPower /= excess;
            }
        }
    }
}

} // namespace

TypeId
MixedModeScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::MixedModeScheduler")
                            .SetParent<SlotScheduler>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<MixedModeScheduler>();
    return tid;
}

void
MixedModeScheduler::DoSetPlan()
{
    const Plan& plan = GetPlan();
    m_clock = FairClock(plan.modes.size());
    m_modes.assign(plan.modes.size(), {});
    for (uint32_t mode = 0; mode < plan.modes.size(); ++mode)
    {
        std::vector<std::vector<uint32_t>> usersOfCluster(plan.modes[mode].clusters.size());
        for (uint32_t user = 0; user < plan.users.size(); ++user)
        {
            if (plan.bins[plan.users[user].place.bin].mode == mode)
            {
                usersOfCluster[plan.users[user].cluster].push_back(user);
            }
        }
        for (const auto& users : usersOfCluster)
        {
            m_modes[mode].queues.emplace_back(plan, users);
        }
    }
}

std::vector<Transmission>
MixedModeScheduler::DoSchedule(std::vector<uint32_t> demand, uint32_t blocks)
{
    const Plan& plan = GetPlan();
    std::vector<uint32_t> backlogged(plan.bins.size());
    for (size_t user = 0; user < demand.size(); ++user)
    {
        backlogged[plan.users[user].place.bin] += demand[user] > 0 ? 1 : 0;
    }

    std::vector<Transmission> transmissions;
    while (transmissions.size() < blocks)
    {
        const auto mode = PickMode(backlogged);
        if (!mode)
        {
            break;
        }
        const auto active = PickUsers(*mode, demand);
        for (const uint32_t user : active)
        {
            backlogged[plan.users[user].place.bin] -= --demand[user] == 0 ? 1 : 0;
        }
        transmissions.push_back(
            ComposeTransmission(plan.modes[*mode], plan.users, active, plan.pilotPower));
    }
    KeepWithinPowerBudget(transmissions, blocks);
    return transmissions;
}

std::optional<uint32_t>
MixedModeScheduler::PickMode(const std::vector<uint32_t>& backlogged)
{
    const auto& bins = GetPlan().bins;
    std::optional<uint32_t> due;
    std::vector<double> shares(m_modes.size());
    for (size_t bin = 0; bin < bins.size(); ++bin)
    {
        if (backlogged[bin] == 0)
        {
            continue;
        }
        const uint32_t mode = bins[bin].mode;
        shares[mode] += bins[bin].share;
        if (!due || m_clock.GetStart(mode) < m_clock.GetStart(*due))
        {
            due = mode;
        }
    }
    if (due)
    {
        m_clock.Charge(*due, 1, shares[*due]);
    }
    return due;
}

std::vector<uint32_t>
MixedModeScheduler::PickUsers(uint32_t mode, const std::vector<uint32_t>& demand)
{
    const Plan& plan = GetPlan();
    const auto& clusters = plan.modes[mode].clusters;
    const uint32_t subbands = plan.modes[mode].scheme.frequencyReuse;
    ModeState& state = m_modes[mode];
    std::vector<uint32_t> active;
    for (uint32_t tried = 0; tried < subbands && active.empty(); ++tried)
    {
        for (size_t cluster = 0; cluster < clusters.size(); ++cluster)
        {
            if (clusters[cluster].colour.subband == state.nextSubband)
            {
                state.queues[cluster].Pick(plan, demand, active);
            }
        }
        state.nextSubband = (state.nextSubband + 1) % subbands;
    }
    return active;
}

} // namespace ns3::netmimo
