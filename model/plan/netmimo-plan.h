// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_PLAN_H
#define NETMIMO_PLAN_H

#include "ns3/netmimo-cluster-pattern.h"
#include "ns3/netmimo-scheme.h"
#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/// A scheme laid over the sites. Bins with the same mode can share a block.
struct Mode
{
    Scheme scheme;                 //!< (F,C,J,Q)
    uint32_t orientation{0};       //!< Of triangles: 0 points up, 1 down. Otherwise 0
    uint32_t turns{1};             //!< Locations of a bin per cluster (m)
    std::vector<Cluster> clusters; //!< With their subbands and codebooks
};

/// A net spectral efficiency, in bits per symbol per cell, with pilots counted as used symbols.
struct Efficiency
{
    double network{0}; //!< Mean over all clusters, seams included
    double centre{0};  //!< Of the cluster at site 0, which is what the paper evaluates
};

/// How one bin is served.
struct BinPlan
{
    uint32_t mode{0};        //!< Index into Plan::modes
    double load{0};          //!< The best S, a real number
    uint32_t activeUsers{0}; //!< The nearest feasible whole number, which the scheduler uses
    Efficiency rate;         //!< Closed form while the bin has all resources (R*)
    double share{0};         //!< Its fraction of the resources (rho)
};

/// A duty of a neighbouring cluster towards a user.
struct Null
{
    uint32_t cluster; //!< The cluster that nulls the user
    uint32_t site;    //!< The one site at which it does so, or ALL_SITES
};

/// How one user is served.
struct UserPlan
{
    Place place{};           //!< Its cell, its bin and its location in the bin
    uint32_t cluster{0};     //!< Index into the clusters of its bin's mode
    std::vector<Null> nulls; //!< Nearest first
};

/// What the scheduler works from. It names sites and users by index, and holds no geometry.
struct Plan
{
    std::vector<Mode> modes;     //!< The modes that some bin uses
    std::vector<BinPlan> bins;   //!< By bin
    std::vector<UserPlan> users; //!< By user
    double pilotPower{1};        //!< Of every user (alpha_ul)

    /// \return the closed-form efficiency of the whole plan, for a crowd in every bin
    Efficiency GetEfficiency() const;
};

/**
 * Give pilots, powers and nulls to the users that are to share a block.
 *
 * A cluster's users split its power equally. Each codebook is as long as the fullest cluster
 * needs. Where possible a pilot goes to the same location of every cluster, as in the paper.
 * A cluster nulls at most J - 1 codebooks' worth of users, the nearest first.
 *
 * \param mode the mode of all these users
 * \param plans the plan of every user of the network
 * \param active indices into plans; their clusters are all on one subband
 * \param pilotPower alpha_ul
 * \return the transmission, with clusters in the mode's order
 */
Transmission ComposeTransmission(const Mode& mode,
                                 const std::vector<UserPlan>& plans,
                                 const std::vector<uint32_t>& active,
                                 double pilotPower);

} // namespace ns3::netmimo

#endif // NETMIMO_PLAN_H
