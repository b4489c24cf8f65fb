// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-bounded-loss-model.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"

#include <cmath>

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(BoundedLossModel);

TypeId
BoundedLossModel::GetTypeId()
{
    // 46 dBm arrive 60 dB above the noise of 20 MHz at a noise figure of 9 dB.
    const double paperReferenceLossDb = 46 - 60 - (-174 + 10 * std::log10(20e6) + 9);

    static TypeId tid = TypeId("ns3::netmimo::BoundedLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("NetMimo")
                            .AddConstructor<BoundedLossModel>()
                            .AddAttribute("ReferenceLoss",
                                          "Loss at distance zero, in dB.",
                                          DoubleValue(paperReferenceLossDb),
                                          MakeDoubleAccessor(&BoundedLossModel::m_referenceLossDb),
                                          MakeDoubleChecker<double>(0, 300))
                            .AddAttribute("Breakpoint",
                                          "Distance at which the gain has halved (delta), in "
                                          "metres. 0 takes the layout's, or else 100.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&BoundedLossModel::m_breakpointM),
                                          MakeDoubleChecker<double>(0, 1e6))
                            .AddAttribute("Exponent",
                                          "Path-loss exponent beyond the breakpoint (alpha). 0 "
                                          "takes the layout's, or else 3.8.",
                                          DoubleValue(0),
                                          MakeDoubleAccessor(&BoundedLossModel::m_exponent),
                                          MakeDoubleChecker<double>(0, 10));
    return tid;
}

double
BoundedLossModel::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const double breakpointM = m_breakpointM > 0 ? m_breakpointM : DEFAULT_BREAKPOINT_M;
    const double exponent = m_exponent > 0 ? m_exponent : DEFAULT_EXPONENT;
    const double decay = std::pow(a->GetDistanceFrom(b) / breakpointM, exponent);
    return txPowerDbm - m_referenceLossDb - 10 * std::log10(1 + decay);
}

int64_t
BoundedLossModel::DoAssignStreams(int64_t /* stream */)
{
    return 0;
}

} // namespace ns3::netmimo
