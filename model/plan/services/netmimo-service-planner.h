// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SERVICE_PLANNER_H
#define NETMIMO_SERVICE_PLANNER_H

#include "ns3/netmimo-family-planner.h"

namespace ns3::netmimo
{

/**
 * Finds the services of the paper's family that are best for the users who have data.
 *
 * Every mode is rated at one load, by the deterministic equivalent on the blocks that the scheduler
 * would make. The candidates that come close to a share are then tried at the next loads and with
 * more trainings, until nothing new comes close. That is done first for proportional fairness,
 * which also shows whom no service reaches, and then for the rule. Manual: "Services".
 */
class ServicePlanner : public FamilyPlanner
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /// Beyond this many sites the patterns of a scheme rate so much alike that the first speaks for
    /// all, until its load has been found. That holds under proportional fairness only.
    uint32_t mostSitesForAllPatterns{32};

  protected:
    void DoMakePlan(const PlanRequest& request, Plan& plan) const override;
};

} // namespace ns3::netmimo

#endif // NETMIMO_SERVICE_PLANNER_H
