// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_SURROGATE_MODE_H
#define NETMIMO_SURROGATE_MODE_H

#include "netmimo-surrogate-cluster.h"
#include "netmimo-surrogate-context.h"

#include "ns3/netmimo-transmission.h"

namespace ns3::netmimo
{

/**
 * An extended mode under a surrogate model, which is cheap enough to search.
 *
 * Each site b is in one cluster, which zero-forces. A site is summed up by the power T that it
 * sends, the contamination H that it hears per pilot, and the array gain G that zero-forcing leaves
 * it. With tau pilots, a user with the gains g, data power p and pilot power q has
 *
 *     xi_b = rho^2 g_b tau q g_b / (1 + H_b + tau q g_b)
 *     A    = sum over its cluster of G_b xi_b
 *     N    = 1 + sum over all sites of T_b g_b - sum over its cluster of T_b xi_b
 *     SINR = p A / N,   rate r = (1 - tau / L) B(SINR),   utility w log(1 + r / o)
 *
 * Other clusters' nulls on the user's pilot and their beams on it are both left out; at loads near
 * M / 2 they cancel. Manual: "The surrogate model".
 */
class SurrogateMode
{
  public:
    /// One to three sites.
    using Sites = std::vector<uint32_t>;

    /// An empty block of single sites. \param context must outlive the mode
    SurrogateMode(SurrogateContext& context, uint32_t pilots);

    /// A mode that sends this block, whose clusters share no site and have at most three each.
    SurrogateMode(SurrogateContext& context, const Transmission& block);

    /// Make these sites a cluster, and any that they leave behind single. \return the latter
    Sites FormCluster(const Sites& sites);

    /// Select the users who suit a site's cluster if each of its sites is to send about this power.
    void SelectAtPower(uint32_t site, double power);

    /// Select the users who are best for a site's cluster at the present prices.
    void SelectAtPrices(uint32_t site);

    /// \return the number of pilots
    uint32_t GetPilots() const
    {
        return m_pilots;
    }

    /// Change that number. Each cluster must then choose its users anew.
    void SetPilots(uint32_t pilots)
    {
        m_pilots = pilots;
    }

    /// Work out the rates and prices after any change, to the context too. Manual: "Prices".
    void Evaluate();

    /// \return what the block adds to the users' utilities, less the price of its power
    double GetValue() const;

    /// \return the sites of a site's cluster
    const Sites& GetCluster(uint32_t site) const
    {
        return m_clusters[m_sites[site].cluster].sites;
    }

    /// \return what a site sends
    double GetPower(uint32_t site) const
    {
        return m_powers[site];
    }

    /// \return each served user with its net bits per symbol
    std::vector<std::pair<uint32_t, double>> GetRates() const;

    /// \return the block, with pilots still to be assigned
    Transmission Compose() const;

  private:
    using Stream = SurrogateStream; //!< For short

    /// Sites that precode jointly, and their users.
    struct ActiveCluster
    {
        Sites sites;                 //!< None if the site whose entry this is belongs to another
        std::vector<Stream> streams; //!< At most one per pilot
    };

    /// The state of one site.
    struct Site
    {
        uint32_t cluster{0};     //!< The first site of its cluster
        double load{0};          //!< The sum of its beams' fractions
        double contamination{0}; //!< H: the sum of q g over other clusters' users
        double streamPrice{0};   //!< Per unit of load
        double ownRelief{0};     //!< The part of its power's price that its own nulls remove
    };

    /// Write down how these sites stand as a cluster.
    void Describe(const Sites& sites, SurrogateCluster& cluster) const;
    /**
     * Set the rates and sensitivities of a cluster's users, and its sites' prices.
     * \param cluster as Describe() gives it
     * \param [in,out] streams its users
     * \param links one for each
     * \param logSinrs the same
     */
    template <size_t Size>
    void RateAndPrice(const SurrogateCluster& cluster,
                      std::vector<Stream>& streams,
                      const SurrogateCluster::Link* links,
                      const float* logSinrs);
    /// \return G
    double GetArrayGain(uint32_t site) const;

    /// \return the part of a block that carries data
    double GetDataFraction() const
    {
        return 1 - 1.0 * m_pilots / m_context->blockLength;
    }

    /// \return a cluster's users, and all or a sample of their rivals, until the next call
    const std::vector<uint32_t>& ListRivals(const ActiveCluster& cluster) const;

    /// Replace a cluster's users by those with the largest surplus, of these and a sample of the
    /// others.
    void SelectUsers(ActiveCluster& cluster, const BySite& prices);
    /// Count a cluster's users into the sites' loads and contaminations, or out with -1.
    void Count(const ActiveCluster& cluster, double sign);
    /// Change what a site sends.
    void SetPower(uint32_t site, double power);

    SurrogateContext* m_context;               //!< Shared
    uint32_t m_pilots;                         //!< Their number
    std::vector<ActiveCluster> m_clusters;     //!< By first site
    std::vector<Site> m_sites;                 //!< By site
    std::vector<double> m_powers;              //!< By site: T
    std::vector<double> m_contaminationPrices; //!< By site: per unit of q g
    double m_utility{0};                       //!< What the block adds
};

} // namespace ns3::netmimo

#endif // NETMIMO_SURROGATE_MODE_H
