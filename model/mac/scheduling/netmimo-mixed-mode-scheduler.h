// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_MIXED_MODE_SCHEDULER_H
#define NETMIMO_MIXED_MODE_SCHEDULER_H

#include "../../link/analysis/netmimo-power-budget.h"
#include "netmimo-fronthaul-budget.h"
#include "netmimo-guarantees.h"
#include "netmimo-slot-scheduler.h"
#include "netmimo-start-time-fair-queue.h"
#include "netmimo-turn-frame.h"

#include <map>
#include <optional>

namespace ns3::netmimo
{

/**
 * The paper's scheduler, extended to users who come and go. Chosen by its TypeId.
 *
 * Each block goes to one service, whose TurnFrame fills its blocks in runs. A service's
 * share is the sum of the claims of its backlogged users, so the share of idle users passes to the
 * others in proportion. Extended modes count as further services, each with one block that never
 * changes. What bearers are due goes before all that. Manual: "The scheduler".
 */
class MixedModeScheduler : public SlotScheduler
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::netmimo::MixedModeScheduler")
                                .SetParent<SlotScheduler>()
                                .SetGroupName("NetMimo")
                                .AddConstructor<MixedModeScheduler>();
        return tid;
    }

  protected:
    std::vector<Transmission> DoScheduleSlot(const SlotContext& slot) override;

    /// Fill up to this many blocks from one service. \return those that it used
    virtual uint32_t Fill(size_t service,
                          uint32_t blocks,
                          uint32_t shortestRun,
                          std::vector<uint32_t>& demand,
                          const GainTable& gains);

    /// Add a run of a service to the slot, cut to the demand of its users. \return it
    const Transmission& Add(size_t service, Transmission run, std::vector<uint32_t>& demand);

    /// \return the place in the slot at which the next run starts
    uint32_t GetNextBlock() const
    {
        return m_nextBlock;
    }

    bool m_keepsPlaces{
        false}; //!< Runs go on the air in the order of their making, and not by service

  private:
    /// The backlog of one service in the current slot.
    struct Backlog
    {
        uint32_t users{0}; //!< With demand
        double claims{0};  //!< Their sum
    };

    /// A user's part in one service.
    struct Claim
    {
        size_t service;  //!< Its index; the extended modes follow the plan's services
        double usual;    //!< Portion::claim
        double fallback; //!< Portion::fallbackClaim
    };

    void DoSetPlan() override;
    std::vector<Transmission> DoSchedule(std::vector<uint32_t> demand,
                                         uint32_t blocks,
                                         const GainTable& gains) override;

    /// Fill this many blocks, or fewer if the demand is met. \return those that are left
    uint32_t Serve(std::vector<uint32_t> demand,
                   uint32_t blocks,
                   uint32_t shortestRun,
                   const GainTable& gains);

    /// Fill up to this many blocks with what is due. \return those that it used
    uint32_t ServeDue(uint32_t blocks, std::vector<uint32_t>& demand, const GainTable& gains);

    /// \return the service in which a user gets what it is due, if any has the user
    std::optional<size_t> FindService(uint32_t user) const;

    /// Fill up to this many blocks from one extended mode. \return those that it used
    uint32_t FillFromMode(size_t service, uint32_t blocks, std::vector<uint32_t>& demand);

    /// Cut a run to the demand of its users, and take it off that and off the fronthaul.
    /// \return its blocks
    uint32_t Book(Transmission& transmission, std::vector<uint32_t>& demand);

    /// \return the blocks of a service that fit into this room of the fronthaul
    double CountFitting(size_t service, double room) const;

    /// Count a user into the backlogs with the sign 1, or out with -1.
    void Count(uint32_t user, int sign);

    /// \param [in,out] room of the fronthaul \return the service of the next block; none if all are
    /// idle or lack room
    std::optional<size_t> PickService(double& room);

    uint32_t m_nextBlock{0};         //!< See GetNextBlock()
    double m_dither{0};              //!< Rounds the ends of runs
    double m_age{0};                 //!< The slots that the current plan has served
    double m_phase{0};               //!< Where the current plan's rounds started
    std::vector<TurnFrame> m_turns;  //!< By service
    std::vector<Backlog> m_backlogs; //!< By service
    std::vector<std::vector<Transmission>>
        m_slot;                               //!< By service; all extended modes share the last
    std::vector<std::vector<Claim>> m_claims; //!< By user
    bool m_modesRest{false};                  //!< In the current slot
    PowerBudget m_budget{0, 4 * TurnFrame::MOST_RUNS}; //!< Knows what the sites draw
    FronthaulBudget m_fronthaul;                       //!< In the current slot
    std::vector<double> m_fronthaulLoads;              //!< By service, as planned
    double m_fronthaulExcess{1};    //!< By this factor the latest slots have needed more
    StartTimeFairQueue m_fairQueue; //!< Among the services
    DueQueue m_due;                 //!< In the current slot
    std::map<size_t, DeficitRoundRobin>
        m_dueTurns; //!< By service, for the streams that those leave
    std::vector<uint32_t>
        m_lastDemand; //!< By user: what gets only the blocks that nobody else wants
};

} // namespace ns3::netmimo

#endif // NETMIMO_MIXED_MODE_SCHEDULER_H
