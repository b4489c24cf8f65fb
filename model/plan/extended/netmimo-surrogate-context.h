// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SURROGATE_CONTEXT_H
#define NETMIMO_SURROGATE_CONTEXT_H

#include "../shares/netmimo-rate-table.h"

#include "ns3/netmimo-gain-table.h"

namespace ns3::netmimo
{

/**
 * What all modes of one search have in common.
 *
 * A user here may stand for a group of n who are alike. The model keeps its form if the dimensions
 * and the block are then divided by n, and the group has the data and pilot power of all n.
 */
struct SurrogateContext
{
    /// A user for whom the search works.
    struct UserState
    {
        double weight{0}; //!< w, of the logarithm of its rate
        double others{0}; //!< o: what all other modes give it, each counted as one block
        double kept{1};   //!< rho^2: the part of its estimate's power that outlasts ageing
        double pilot{1};  //!< The pilot power that it last had, as the next starting point
        int entry{60};    //!< The same for its SINR, in the rate table; 10 dB at first
    };

    std::vector<double> dimensions; //!< By site: M + 1
    double blockLength;             //!< L
    double pilotPower;              //!< The most that a user has
    GainTable gains;                //!< The large-scale gains
    RateTable table;                //!< The link's rate function B

    std::vector<UserState> users{}; //!< By index
    std::vector<std::vector<uint32_t>> associated{
        gains.GetNSites()}; //!< By site: who hears it best
    /// By site: about the utility that one mode gains per unit of the logarithm of its power.
    std::vector<double> priceScales = std::vector<double>(gains.GetNSites());
    /// By site: nu, the Lagrange multiplier of its power budget.
    std::vector<double> powerPrices = priceScales;
    std::vector<uint8_t> isServed{}; //!< Scratch, by user
    uint32_t selections{0};          //!< Counts the choices of users
    uint32_t rivalsPerPilot{1};      //!< One of these looks at about this many to twice as many
};

} // namespace ns3::netmimo

#endif // NETMIMO_SURROGATE_CONTEXT_H
