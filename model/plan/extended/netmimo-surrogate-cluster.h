// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SURROGATE_CLUSTER_H
#define NETMIMO_SURROGATE_CLUSTER_H

#include "../../numerics/netmimo-eigen.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace ns3::netmimo
{

/// One number for each site of a cluster.
using BySite = std::array<double, 3>;

/// A user that a SurrogateMode serves.
struct SurrogateStream
{
    uint32_t user;         //!< Row of the gain table
    double data{0};        //!< p
    double pilot{0};       //!< q
    BySite fractions{};    //!< Of its beam
    double heard{0};       //!< 1 + the sum over all sites of T g
    double sinr{0};        //!< Linear
    double rate{0};        //!< In net bits per symbol
    double sensitivity{0}; //!< The utility that it loses per unit of interference
    double surplus{0};     //!< Its utility less its costs, when it was selected
};

/// What a cluster's users need to know of its sites. The symbols are those of SurrogateMode.
struct SurrogateCluster
{
    static constexpr double LEAST_GAIN = 1e-30; //!< A user below this cannot be heard

    /// How a user's link to the cluster stands.
    struct Link
    {
        BySite estimates; //!< xi
        BySite errors;    //!< epsilon = 1 - xi / g, before ageing
        double gain;      //!< A
        double noise;     //!< N
    };

    /// Call work with the size as a constant, which spares its loops over the sites their branches.
    template <typename Work>
    void WithSize(Work work) const
    {
        switch (size)
        {
        case 1:
            return work(std::integral_constant<size_t, 1>());
        case 2:
            return work(std::integral_constant<size_t, 2>());
        case 3:
            return work(std::integral_constant<size_t, 3>());
        default:
            return;
        }
    }

    /**
     * Work out a link in place, because copying one would take as long.
     * \param gains the user's, to all sites
     * \param pilot q
     * \param kept rho^2
     * \param heard 1 + the sum over all sites of T g
     * \param [out] link the result
     */
    template <size_t Size>
    void Measure(const double* gains, double pilot, double kept, double heard, Link& link) const
    {
        double all = 0;
        for (size_t b = 0; b < Size; ++b)
        {
            const double gain = gains[sites[b]];
            link.errors[b] = disturbances[b] / (disturbances[b] + pilots * pilot * gain);
            link.estimates[b] = kept * gain * (1 - link.errors[b]);
            all += arrayGains[b] * link.estimates[b];
            heard -= powers[b] * link.estimates[b];
        }
        link.gain = std::max(all, LEAST_GAIN);
        link.noise = std::max(heard, 1.0);
    }

    size_t size;                   //!< The number of sites, which may be 0
    double pilots;                 //!< tau
    std::array<uint32_t, 3> sites; //!< Their indices
    BySite disturbances;           //!< 1 + H
    BySite arrayGains;             //!< G
    BySite powers;                 //!< T
};

/// \return the sum over all sites of a quantity times a user's gain
inline double
SumOverSites(const std::vector<double>& bySite, const double* gains)
{
    using Row = Eigen::Map<const Eigen::VectorXd>;
    return Row(bySite.data(), bySite.size()).dot(Row(gains, bySite.size()));
}

} // namespace ns3::netmimo

#endif // NETMIMO_SURROGATE_CLUSTER_H
