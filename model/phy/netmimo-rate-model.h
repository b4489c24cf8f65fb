// SPDX-License-Identifier: GPL-2.0-only

#ifndef NETMIMO_RATE_MODEL_H
#define NETMIMO_RATE_MODEL_H

#include "ns3/object.h"

namespace ns3::netmimo
{

/// What a link carries at a given SINR. The plan is optimised for the same function.
class RateModel : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

    /**
     * \param sinr linear
     * \return bits per data symbol
     * \throws ConfigError if a subclass answers with a negative number or NaN
     */
    double GetBitsPerSymbol(double sinr) const;

  private:
    /// \copydoc GetBitsPerSymbol
    virtual double DoGetBitsPerSymbol(double sinr) const = 0;
};

/// log2(1 + SINR) on every block, without errors: the paper's ideal code.
class ShannonRateModel : public RateModel
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();

  private:
    double DoGetBitsPerSymbol(double sinr) const override;
};

} // namespace ns3::netmimo

#endif // NETMIMO_RATE_MODEL_H
