// SPDX-License-Identifier: GPL-2.0-only

#include "../plan/netmimo-large-system.h"
#include "../plan/netmimo-rotation.h"
#include "netmimo-fair-clock.h"
#include "netmimo-slot-scheduler.h"

#include <cmath>
#include <optional>
#include <utility>

namespace ns3::netmimo
{

/**
 * The paper's scheduler, extended to users who come and go. Chosen by its TypeId.
 *
 * Each block goes to one service, whose Rotation fills it. A service's share is the sum of the
 * claims of its backlogged users, so the share of idle users passes to the others in proportion.
 */
class MixedModeScheduler : public SlotScheduler
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    /// The backlog of one service in the current slot.
    struct Backlog
    {
        uint32_t users{0}; //!< With demand
        double claims{0};  //!< Their sum
    };

    void DoSetPlan() override;
    std::vector<Transmission> DoSchedule(std::vector<uint32_t> demand,
                                         uint32_t blocks,
                                         const GainTable& gains) override;

    /// Append transmissions until there are this many or the demand is met.
    void Serve(std::vector<uint32_t> demand,
               uint32_t blocks,
               const GainTable& gains,
               std::vector<Transmission>& transmissions);

    /// Count a user into the backlogs with the sign 1, or out with -1.
    void Count(uint32_t user, int sign);

    /// \return the service of the next block; none if all are idle
    std::optional<size_t> PickService();

    double m_phase{0};                 //!< Where the current plan's rounds started
    std::vector<Rotation> m_rotations; //!< By service
    std::vector<Backlog> m_backlogs;   //!< By service
    FairClock m_clock;                 //!< Among the services
};

NS_OBJECT_ENSURE_REGISTERED(MixedModeScheduler);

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
    m_clock = FairClock(plan.services.size());
    m_rotations.clear();
    for (const Service& service : plan.services)
    {
        m_clock.Delay(m_rotations.size(), m_phase, service.share);
        m_rotations.emplace_back(service, plan.order, m_phase);
    }
    // Steps of an irrational size spread the starts evenly, however often plans change.
    m_phase = std::fmod(m_phase + M_SQRT2, 1);
}

std::vector<Transmission>
MixedModeScheduler::DoSchedule(std::vector<uint32_t> demand,
                               uint32_t blocks,
                               const GainTable& gains)
{
    const Plan& plan = GetPlan();
    std::vector<uint32_t> outOfCoverage(demand.size());
    for (size_t user = 0; user < demand.size(); ++user)
    {
        outOfCoverage[user] = plan.users[user].covered ? 0 : std::exchange(demand[user], 0);
    }
    std::vector<Transmission> transmissions;
    Serve(std::move(demand), blocks, gains, transmissions);
    Serve(std::move(outOfCoverage), blocks, gains, transmissions);
    LargeSystem(plan.antennas).KeepWithinPowerBudget(transmissions, blocks, gains);
    return transmissions;
}

void
MixedModeScheduler::Serve(std::vector<uint32_t> demand,
                          uint32_t blocks,
                          const GainTable& gains,
                          std::vector<Transmission>& transmissions)
{
    m_backlogs.assign(m_rotations.size(), {});
    for (uint32_t user = 0; user < demand.size(); ++user)
    {
        if (demand[user] > 0)
        {
            Count(user, 1);
        }
    }
    while (transmissions.size() < blocks)
    {
        const auto service = PickService();
        if (!service)
        {
            return;
        }
        transmissions.push_back(m_rotations[*service].Next(demand, gains, GetPlan().pilotPower));
        for (const auto& cluster : transmissions.back().clusters)
        {
            for (const auto& served : cluster.served)
            {
                if (--demand[served.user] == 0)
                {
                    Count(served.user, -1);
                }
            }
        }
    }
}

void
MixedModeScheduler::Count(uint32_t user, int sign)
{
    for (size_t service = 0; service < m_backlogs.size(); ++service)
    {
        if (const Portion& portion = GetPlan().services[service].portions[user];
            portion.activity > 0)
        {
            m_backlogs[service].users += sign;
            m_backlogs[service].claims += sign * portion.claim;
        }
    }
}

std::optional<size_t>
MixedModeScheduler::PickService()
{
    std::optional<size_t> due;
    for (size_t service = 0; service < m_backlogs.size(); ++service)
    {
        if (m_backlogs[service].users > 0 &&
            (!due || m_clock.GetStart(service) < m_clock.GetStart(*due)))
        {
            due = service;
        }
    }
    if (due)
    {
        m_clock.Charge(*due, 1, m_backlogs[*due].claims);
    }
    return due;
}

} // namespace ns3::netmimo
