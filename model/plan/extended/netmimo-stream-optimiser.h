// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_STREAM_OPTIMISER_H
#define NETMIMO_STREAM_OPTIMISER_H

#include "netmimo-surrogate-cluster.h"
#include "netmimo-surrogate-context.h"

namespace ns3::netmimo
{

/// What a cluster offers to the users who might join it, and at which prices. Manual: "Prices".
struct StreamOffer
{
    SurrogateCluster cluster;                       //!< Its sites
    double dataFraction;                            //!< The part of a block that carries data
    BySite dataPrices;                              //!< pi
    BySite streamPrices;                            //!< delta
    const std::vector<double>& powers;              //!< T, for all sites
    const std::vector<double>& contaminationPrices; //!< kappa, for all sites
};

/**
 * Find the p and q that maximise each user's utility less its costs.
 * Manual: "A user's best powers".
 * \param context keeps each user's result as its next starting point
 * \param offer the same for all
 * \param users each at most once
 * \param streams is overwritten with those that have a surplus
 */
void OptimiseStreams(SurrogateContext& context,
                     const StreamOffer& offer,
                     const std::vector<uint32_t>& users,
                     std::vector<SurrogateStream>& streams);

} // namespace ns3::netmimo

#endif // NETMIMO_STREAM_OPTIMISER_H
