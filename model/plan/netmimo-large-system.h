// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_LARGE_SYSTEM_H
#define NETMIMO_LARGE_SYSTEM_H

#include "netmimo-beam-shapes.h"

namespace ns3::netmimo
{

/// Computes ComputeMeanPowers() and the power that each site draws, and reuses its memory.
class LargeSystem
{
  public:
    /// \param antennas per site (M)
    explicit LargeSystem(uint32_t antennas);

    /// \return as ComputeMeanPowers(); valid until the next call
    const std::vector<SinrParts>& Evaluate(const Transmission& transmission,
                                           const GainTable& gains);

    /// Add the mean power that each site puts into a downlink block to powers, which is by site.
    void AddSitePowers(const Transmission& transmission,
                       const GainTable& gains,
                       std::vector<double>& powers);

    /**
     * Turn down the clusters of any site whose mean power would exceed its budget.
     * \param [in,out] transmissions downlink blocks
     * \param blocks the blocks over which the mean is taken, idle ones included
     * \param gains tell how each joint beam spreads over its sites
     */
    void KeepWithinPowerBudget(std::vector<Transmission>& transmissions,
                               uint32_t blocks,
                               const GainTable& gains);

  private:
    /// Add the couplings between one cluster of SIZE sites, or any number for 0, and every user.
    template <size_t SIZE>
    void Couple(const ClusterTransmission& cluster, Direction direction);

    double m_antennas;                 //!< M
    TransmissionIndex m_index;         //!< The current transmission
    BeamShapes m_shapes;               //!< The current cluster
    std::vector<SinrParts> m_parts;    //!< By beam
    std::vector<double> m_rootEnergy;  //!< By beam: of its pilot
    std::vector<double> m_inverseRoot; //!< By pilot, then by site of the cluster: of what it hears
};

} // namespace ns3::netmimo

#endif // NETMIMO_LARGE_SYSTEM_H
