// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-rate-model.h"

#include "ns3/netmimo-config-error.h"

#include <cmath>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(RateModel);
NS_OBJECT_ENSURE_REGISTERED(ShannonRateModel);

TypeId
RateModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::RateModel").SetParent<Object>().SetGroupName("NetMimo");
    return tid;
}

double
RateModel::GetBitsPerSymbol(double sinr) const
{
    const double bits = DoGetBitsPerSymbol(sinr);
    if (!(bits >= 0))
    {
        Refuse(GetInstanceTypeId().GetName(), " gave ", bits, " bits; return 0 or more");
    }
    return bits;
}

TypeId
ShannonRateModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::netmimo::ShannonRateModel")
                            .SetParent<RateModel>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<ShannonRateModel>();
    return tid;
}

double
ShannonRateModel::DoGetBitsPerSymbol(double sinr) const
{
    return std::log1p(sinr) / M_LN2;
}

} // namespace ns3::netmimo
