// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CLUSTER_QUEUE_H
#define NETMIMO_CLUSTER_QUEUE_H

#include "netmimo-fair-clock.h"

#include "ns3/netmimo-plan.h"

namespace ns3::netmimo
{

/**
 * The users of one cluster in one mode, and whose turn it is.
 *
 * A user of a bin with load S takes 1 / S of a block. The bin that is most overdue goes first,
 * with its backlogged users in round robin. A crowded bin so fills the block alone, as in the
 * paper, and sparse bins share it.
 */
class ClusterQueue
{
  public:
    /// \param plan the plan \param users those of its users that this cluster serves
    ClusterQueue(const Plan& plan, const std::vector<uint32_t>& users);

    /**
     * Choose the users of one block.
     * \param plan the plan
     * \param demand non-zero for backlogged users
     * \param [in,out] active gets the chosen users appended
     */
    void Pick(const Plan& plan, const std::vector<uint32_t>& demand, std::vector<uint32_t>& active);

  private:
    /// The cluster's users in one bin.
    struct Ring
    {
        uint32_t bin;                //!< Index into Plan::bins
        std::vector<uint32_t> users; //!< In serving order
        size_t next;                 //!< Where the round robin resumes
    };

    std::vector<Ring> m_rings;   //!< The bins that have users here
    FairClock m_clock;           //!< Among the rings
    std::vector<size_t> m_order; //!< The rings, most overdue first
};

} // namespace ns3::netmimo

#endif // NETMIMO_CLUSTER_QUEUE_H
