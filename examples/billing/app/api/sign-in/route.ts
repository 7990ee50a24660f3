import { NextResponse } from "next/server";
import { EPS_COOKIE, EPS_SECONDS, mintFor } from "@/lib/eps";
import { type Role, roleGrants } from "@/permissions/generated";

// A real app would authenticate the user here, and look up their roles.
export async function POST(request: Request) {
  const picked = String((await request.formData()).get("role"));
  if (!Object.hasOwn(roleGrants, picked)) return NextResponse.json({ error: "Unknown role." }, { status: 400 });

  const response = new NextResponse(null, { status: 303, headers: { location: "/dashboard" } });
  response.cookies.set(EPS_COOKIE, await mintFor(picked as Role), { httpOnly: true, sameSite: "lax", maxAge: EPS_SECONDS });
  return response;
}
