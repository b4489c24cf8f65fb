// SPDX-License-Identifier: GPL-2.0-only

#include "netmimo-kernels-body.h"

namespace ns3::netmimo
{

const Kernels&
GetPortableKernels()
{
    return KERNELS;
}

const Kernels&
GetKernels()
{
#if defined(__x86_64__) && defined(__GNUC__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && GetAvx2Kernels())
    {
        return *GetAvx2Kernels();
    }
#endif
    return KERNELS;
}

} // namespace ns3::netmimo
