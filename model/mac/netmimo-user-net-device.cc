// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-user-net-device.h"

namespace ns3::netmimo
{

NS_OBJECT_ENSURE_REGISTERED(UserNetDevice);

TypeId
UserNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::netmimo::UserNetDevice").SetParent<RadioNetDevice>().SetGroupName("NetMimo");
    return tid;
}

UserNetDevice::UserNetDevice(Ptr<CentralMac> mac, uint32_t user)
    : RadioNetDevice(mac),
      m_user(user)
{
    mac->SetReceiveCallback(user, MakeCallback(&UserNetDevice::Receive, this));
}

bool
UserNetDevice::Send(Ptr<Packet> packet, const Address& /* destination */, uint16_t /* protocol */)
{
    NotifyTx(packet);
    GetMac()->Reject(m_user, packet, DropReason::NO_UPLINK);
    return false;
}

void
UserNetDevice::Receive(Ptr<Packet> packet, uint16_t protocol)
{
    const Ptr<NetDevice> gateway = GetChannel()->GetDevice(0);
    ForwardUp(packet, protocol, gateway->GetAddress());
}

} // namespace ns3::netmimo
