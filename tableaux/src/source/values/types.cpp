#include "source/values/types.hpp"

#include "imexlab/detail/text.hpp"

namespace imexlab::detail::source {

std::optional<Type> type_called(std::string_view name, bool float_is_single) {
  constexpr std::pair<std::string_view, Type> names[]{
      {"double Double float64 Float64 f64 float128 longdouble float_ real Real real_t Real_t REAL "
       "realtype sunrealtype RealType real_type Scalar scalar scalar_t scalar_type ScalarType "
       "value_type Value ValueType Number number NumberType PetscReal PetscScalar BoutReal Float "
       "FloatType float_type double_t NekDouble Doub DP dble dfloat dbl doublereal T T1 T2 FT RT "
       "RealT uEltype "
       "BigFloat big Double64 Float128 mpf mpfr vpa decimal Decimal as.numeric as.double "
       "DoubleTensor Float64Array VectorXd MatrixXd ArrayXd ArrayXXd",
       Type::real},
      {"float32 Float32 f32 single Single sngl real32 float32_t FloatTensor Float32Array fround "
       "VectorXf MatrixXf ArrayXf ArrayXXf Matrix2f Matrix3f Matrix4f Vector2f Vector3f Vector4f",
       Type::single},
      {"float16 Float16 bfloat16 f16 _Float16", Type::coarse},
      // Unsigned types are modelled only in the range that they share with a signed type.
      {"int8 Int8 i8 int8_t uint8 UInt8 u8 uint8_t uint16 UInt16 u16 uint16_t ushort Int8Array "
       "Uint8Array",
       Type::byte},
      {"short int16 Int16 i16 int16_t Int16Array", Type::narrow},
      {"int integer int32 Int32 i32 int32_t "
       "PetscInt as.integer ifix idint Int32Array IntTensor VectorXi MatrixXi ArrayXi ArrayXXi "
       "Matrix2i Matrix3i Matrix4i Vector2i Vector3i Vector4i",
       Type::integer},
      {"unsigned size_t uint uint32 uint64 UInt UInt32 UInt64 u32 u64 usize "
       " uint32_t uint64_t ulong size_type",
       Type::natural},
      {"long int64 Int Int64 Int128 i64 i128 isize int64_t ptrdiff_t int_ intp Index sunindextype "
       "LongTensor",
       Type::wide},
      {"Fraction Rational Integer BigInt mpq sym sympify S", Type::exact},
      {"bool Bool boolean logical", Type::truth}};
  if (name == "float") return float_is_single ? Type::single : Type::real;
  if (name.starts_with("T_")) return Type::real;  // a type parameter, such as T_time
  for (const auto& [spellings, type] : names) {
    if (is_one_of(name, spellings)) return type;
  }
  return std::nullopt;
}

}  // namespace imexlab::detail::source
