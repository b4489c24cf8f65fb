// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_REPLAN_POLICY_H
#define NETMIMO_REPLAN_POLICY_H

#include "ns3/netmimo-slot-scheduler.h"

namespace ns3::netmimo
{

/**
 * Decides when one direction needs a new plan, and for whom. Manual: "New plans".
 *
 * The planner sees each user with the gains at which it was last anchored, and a user is anchored
 * anew only once it has drifted by the hysteresis. One that lingers at a border so keeps its
 * cluster and bin.
 */
class ReplanPolicy
{
  public:
    /**
     * \param interval a user counts as having data for this long after its last backlog, and small
     *        changes wait this long after the last plan
     * \param hysteresisDb by how much a user's strong sites must shift against each other or the
     *        noise
     */
    ReplanPolicy(Time interval, double hysteresisDb);

    /// \return whether a new plan is due in this slot, which is then taken to be made
    bool IsDue(const SlotContext& slot);

    /// Have the next slot start afresh.
    void Forget()
    {
        m_planned.clear();
    }

    /// \return the gains that the planner is to see
    const GainTable& GetAnchors() const
    {
        return m_anchors;
    }

    /// \return by user, whether the planner is to count on it
    const std::vector<bool>& GetPlanned() const
    {
        return m_planned;
    }

  private:
    /// \return how far a user has drifted from its anchor, in dB
    double MeasureDriftDb(const GainTable& gains, uint32_t user) const;
    /// Anchor the users who have drifted by the hysteresis.
    void Anchor(const GainTable& gains);

    Time m_interval;                  //!< See the constructor
    double m_hysteresisDb;            //!< See the constructor
    std::optional<Time> m_plannedAt;  //!< Of the latest plan
    std::vector<bool> m_planned;      //!< By user: whether that plan counted on it
    std::vector<Time> m_hasDataUntil; //!< By user
    GainTable m_anchors;              //!< What the planner sees
    uint64_t m_revision{0};           //!< Of the gains at which the drifts were measured
    bool m_wasFull{true};             //!< Some site lacked room in the slot before
    std::vector<double> m_driftsDb;   //!< By user
};

} // namespace ns3::netmimo

#endif // NETMIMO_REPLAN_POLICY_H
