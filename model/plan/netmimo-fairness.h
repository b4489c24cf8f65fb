// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_FAIRNESS_H
#define NETMIMO_FAIRNESS_H

#include "ns3/object.h"

#include <vector>

namespace ns3::netmimo
{

/// Shares the resources among bins.
class Fairness : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /**
     * \param rates what each bin gets while it has all resources
     * \return each bin's fraction of the resources; they sum to 1
     * \throws ConfigError unless all rates are finite, none is negative and one is positive
     */
    std::vector<double> GetShares(const std::vector<double>& rates) const;

  private:
    /// \return weights in proportion to the shares; all rates are positive here
    virtual std::vector<double> DoGetWeights(const std::vector<double>& rates) const = 0;
};

/**
 * Maximises the sum of R^(1 - alpha) / (1 - alpha) over the bins' rates R = share x rate.
 *
 * The shares are in proportion to rate^(1 / alpha - 1). Alpha = 1 is proportional fairness, with
 * equal shares. Alpha = 0 gives everything to the best bin.
 */
class AlphaFairness : public Fairness
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    std::vector<double> DoGetWeights(const std::vector<double>& rates) const override;

    double m_alpha{1}; //!< Alpha
};

/// Gives every bin the same rate: the limit of AlphaFairness for large alpha.
class MaxMinFairness : public Fairness
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    std::vector<double> DoGetWeights(const std::vector<double>& rates) const override;
};

} // namespace ns3::netmimo

#endif // NETMIMO_FAIRNESS_H
