// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_POWER_BUDGET_H
#define NETMIMO_POWER_BUDGET_H

#include "../netmimo-transmission-cache.h"
#include "netmimo-beam-shapes.h"

namespace ns3::netmimo
{

/// What each site draws on the downlink, in the mean over the fading. Cell-free blocks are left
/// out, as their sites keep their powers by themselves. Manual: "Gains and powers".
class PowerBudget
{
  public:
    /// \param antennas per site (M) \param remembered joint transmissions, in case they come again
    explicit PowerBudget(uint32_t antennas, size_t remembered = 0)
        : antennas(antennas),
          m_remembers(remembered > 0),
          m_known(remembered)
    {
    }

    uint32_t antennas; //!< Per site (M)

    /// Add to powers, by site, the mean power that each puts into all the blocks.
    void AddSitePowers(const Transmission& transmission,
                       const GainTable& gains,
                       std::vector<double>& powers);

    /**
     * Turn down the clusters of any site whose mean power would exceed its budget.
     * \param [in,out] transmissions on the downlink
     * \param blocks the blocks over which the mean is taken, idle ones included
     * \param gains tell how each joint beam spreads over its sites
     */
    void Keep(std::vector<Transmission>& transmissions, double blocks, const GainTable& gains);

  private:
    /// Write the power of each site on one block.
    void Measure(const Transmission& transmission,
                 const GainTable& gains,
                 std::vector<double>& powers);

    bool m_remembers;                               //!< It has room in m_known
    TransmissionCache<std::vector<double>> m_known; //!< What Measure() has written
    std::vector<double> m_measured;                 //!< The same where that is not kept
    TransmissionIndex m_index;                      //!< The current transmission
    BeamShapes m_shapes;                            //!< The current cluster
};

} // namespace ns3::netmimo

#endif // NETMIMO_POWER_BUDGET_H
