// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-helper.h"

#include "netmimo-find-mac.h"
#include "netmimo-set-checked.h"

#include "ns3/double.h"
#include "ns3/ethernet-header.h"
#include "ns3/netmimo-config-error.h"
#include "ns3/netmimo-gateway-net-device.h"
#include "ns3/netmimo-user-net-device.h"
#include "ns3/uinteger.h"

#include <set>

namespace ns3::netmimo
{

namespace
{

/// Create an object whose attributes of value 0 take the layout's values.
template <typename T, typename Value>
Ptr<T>
CreateWithFallbacks(ObjectFactory factory, const std::map<std::string, Value>& fallbacks)
{
    const Ptr<T> asConfigured = factory.Create<T>();
    for (const auto& [name, fallback] : fallbacks)
    {
        Value value;
        asConfigured->GetAttribute(name, value);
        factory.Set(name, value.Get() == 0 ? fallback : value);
    }
    return factory.Create<T>();
}

void
WriteFrame(Ptr<PcapFileWrapper> file, const Frame& frame)
{
    EthernetHeader header;
    header.SetSource(frame.source);
    header.SetDestination(frame.destination);
    header.SetLengthType(frame.protocol);
    file->Write(Simulator::Now(), header, frame.packet);
}

} // namespace

NetMimoHelper::NetMimoHelper(const LayoutHelper& layout)
    : m_layout(layout.GetLayout()),
      m_defaults(layout.GetDefaults()),
      m_phy("ns3::netmimo::TddPhy"),
      m_mac("ns3::netmimo::CentralMac"),
      m_planner("ns3::netmimo::Planner"),
      m_channel("ns3::netmimo::RadioChannel"),
      m_loss("ns3::netmimo::BoundedLossModel")
{
}

void
NetMimoHelper::SetPhyAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_phy, name, value);
}

void
NetMimoHelper::SetMacAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_mac, name, value);
}

void
NetMimoHelper::SetPlannerAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_planner, name, value);
}

void
NetMimoHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_channel, name, value);
}

void
NetMimoHelper::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    if (!loss)
    {
        Refuse("the loss model is empty; create one, or leave out the call for the paper's");
    }
    m_ownLoss = loss;
}

void
NetMimoHelper::SetLossAttribute(const std::string& name, const AttributeValue& value)
{
    SetChecked(m_loss, name, value);
}

Ptr<TddPhy>
NetMimoHelper::CreatePhy() const
{
    return CreateWithFallbacks<TddPhy, UintegerValue>(
        m_phy,
        {{"Antennas", m_defaults.antennas}, {"BlockLength", m_defaults.blockLength}});
}

Ptr<Planner>
NetMimoHelper::CreatePlanner() const
{
    return m_planner.Create<Planner>();
}

Ptr<PropagationLossModel>
NetMimoHelper::CreateBoundedLoss() const
{
    return CreateWithFallbacks<PropagationLossModel, DoubleValue>(
        m_loss,
        {{"Breakpoint", m_defaults.breakpointM}, {"Exponent", m_defaults.exponent}});
}

SystemModel
NetMimoHelper::GetSystemModel() const
{
    const Ptr<TddPhy> phy = CreatePhy();
    phy->Check();
    return {m_layout,
            m_ownLoss ? nullptr : CreateBoundedLoss(),
            phy->GetPowerOverNoiseDb(),
            phy->GetNAntennas(),
            phy->GetBlockLength(),
            phy->GetRelativePilotPower(),
            [model = phy->GetRateModel()](double sinr) { return model->GetBitsPerSymbol(sinr); }};
}

NetDeviceContainer
NetMimoHelper::Install(Ptr<Node> gateway,
                       const NodeContainer& sites,
                       const NodeContainer& users) const
{
    if (!gateway || users.GetN() == 0)
    {
        Refuse("a network needs a gateway node and at least one user; create them first");
    }
    std::set<uint32_t> nodeIds{gateway->GetId()};
    for (auto user = users.Begin(); user != users.End(); ++user)
    {
        if (!nodeIds.insert((*user)->GetId()).second)
        {
            Refuse("node ", (*user)->GetId(), " is twice among gateway and users; list it once");
        }
    }

    const SystemModel system = GetSystemModel();
    const Ptr<Planner> planner = CreatePlanner();
    planner->GetModes(system); // Refuses an impossible scheme now rather than in the first slot
    const Ptr<TddPhy> phy = CreatePhy();
    const auto channel = m_channel.Create<RadioChannel>();
    channel->SetScene({m_layout,
                       sites,
                       users,
                       m_ownLoss ? m_ownLoss : CreateBoundedLoss(),
                       system.powerOverNoiseDb,
                       phy->GetSlotDuration()});
    const auto mac = m_mac.Create<CentralMac>();
    mac->Attach(phy, channel, planner, system);

    NetDeviceContainer devices;
    const auto add = [&](Ptr<Node> node, Ptr<RadioNetDevice> device) {
        node->AddDevice(device);
        device->EnableFlowControl();
        channel->Attach(device);
        devices.Add(device);
    };
    add(gateway, CreateObject<GatewayNetDevice>(mac));
    for (uint32_t user = 0; user < users.GetN(); ++user)
    {
        add(users.Get(user), CreateObject<UserNetDevice>(mac, user));
    }
    return devices;
}

int64_t
NetMimoHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    // The channel goes first, so that its stream does not depend on the link engine.
    const Ptr<TddPhy> phy = FindMac(devices)->GetPhy();
    const int64_t used = phy->GetChannel()->AssignStreams(stream);
    return used + phy->AssignStreams(stream + used);
}

void
NetMimoHelper::EnablePcapInternal(std::string prefix,
                                  Ptr<NetDevice> device,
                                  bool /* promiscuous */,
                                  bool explicitFilename)
{
    // EnablePcapAll offers every device of every node.
    if (!DynamicCast<RadioNetDevice>(device))
    {
        return;
    }
    PcapHelper pcap;
    const std::string name = explicitFilename ? prefix : pcap.GetFilenameFromDevice(prefix, device);
    const auto file = pcap.CreateFile(name, std::ios::out, PcapHelper::DLT_EN10MB);
    device->TraceConnectWithoutContext("Sniffer", MakeBoundCallback(&WriteFrame, file));
}

} // namespace ns3::netmimo
