// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_CHANNEL_ESTIMATOR_H
#define NETMIMO_CHANNEL_ESTIMATOR_H

#include "netmimo-air-interface.h"

namespace ns3::netmimo
{

/// How a site turns what it heard on a pilot into an estimate.
enum class Estimation
{
    MMSE,         //!< With the statistics of all who share the pilot
    LEAST_SQUARES //!< With none
};

/**
 * Estimates the channels of a block, site by site. It reads the pilots, never the true channels.
 *
 * A site hears y = sum of sqrt(E_j) h_j + n on a pilot, where user j's channel has the mean m_j and
 * the covariance R_j. With Psi = I + sum of E_j R_j,
 *   MMSE:           m_k + sqrt(E_k) R_k Psi^-1 (y - mean of y),   error R_k - E_k R_k Psi^-1 R_k
 *   least squares:  y / sqrt(E_k),                                error Psi / E_k - R_k + b b^H
 * Here b is the bias. Under white fading these matrices are numbers. Manual: "Estimators".
 */
class ChannelEstimator
{
  public:
    /// \param air must outlive the estimator \param method see Estimation
    ChannelEstimator(AirInterface& air, Estimation method);

    /// Forget the statistics of the last transmission.
    void StartTransmission();

    /// \return whether the estimates of one pilot's users are parallel at a site, or over several
    bool AreParallel(bool overSites) const;

    /// What the estimates of one link have in common on all blocks of a transmission.
    struct Link
    {
        uint32_t beam;  //!< Of its user
        uint32_t site;  //!< Column of the gain table
        double gain{0}; //!< Between them
        /// The factor of y if estimates are parallel, else of R_k Psi^-1 y at a gain of 1.
        double weight{0};
        /// Null unless they are needed, and the store keeps them.
        const ChannelStore::Moments* moments{nullptr};
    };

    /// \return that of a beam's user and a site
    Link Prepare(uint32_t beam, uint32_t site);

    /// Write the estimate of a link's channel into one column.
    void Estimate(const Link& link, MatrixView estimate);

    /// Write what stands for that channel if it is not estimated, which is its mean.
    void Guess(uint32_t beam, uint32_t site, MatrixView guess);

    /// Add the second moment of the error of Estimate() or Guess(), times a weight, to a
    /// packed matrix.
    void AddError(uint32_t beam,
                  uint32_t site,
                  bool estimated,
                  double weight,
                  Eigen::MatrixXd& sum);

  private:
    /// What one site knows of one pilot, under fading that is not white.
    struct Pilot
    {
        uint64_t transmission{0};  //!< To which the next two belong
        Eigen::MatrixXd factor;    //!< Psi's, as from Kernels::factorise()
        Eigen::VectorXcd mean;     //!< Of y
        uint64_t block{0};         //!< To which the next belongs
        Eigen::MatrixX2d whitened; //!< Psi^-1 (y - mean), as for Kernels::solve()
    };

    /// \return a link's statistics at a gain of 1; valid until the next call
    const ChannelStore::Moments& Describe(uint32_t beam, uint32_t site);
    /// \return the statistics of a pilot at a site
    Pilot& GetPilot(uint32_t pilot, uint32_t site);

    AirInterface& m_air; //!< The current block

    Estimation m_method; //!< See Estimation
    bool m_white{true};  //!< Whether the fading is

    uint64_t m_transmissions{0};                  //!< Counts the calls of StartTransmission()
    std::vector<std::vector<uint32_t>> m_senders; //!< By pilot: their beams
    std::vector<Pilot> m_pilots;     //!< By rank of the site, then by pilot; only grows
    ChannelStore::Moments m_moments; //!< Scratch
    Covariance m_sum;                //!< Scratch: Psi
    Eigen::MatrixX2d m_product;      //!< Scratch
};

} // namespace ns3::netmimo

#endif // NETMIMO_CHANNEL_ESTIMATOR_H
